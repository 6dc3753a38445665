"""The ports of servers of the tests' own on loopback, when file descriptors run out."""

import contextlib
import ctypes
import os
import resource
import signal
import socket

import grpc
import pytest
from harness import api, eventually, lastmile

SMALL = {"language": "excel", "formula": "=ABS(1"}
PIDFD_GETFD = 438


@pytest.mark.parametrize("port", ["grpc", "http", "metrics"])
def test_a_crowd_that_uses_up_descriptors_kills_no_port(serve, port):
    server = serve("--no-models", wrapper=("prlimit", "--nofile=200"))
    assert "lowered to fit" in server.log()
    with contextlib.ExitStack() as stack:
        for _ in range(300):
            stack.enter_context(server.socket(port))
        # The reserve is for these.
        assert server.http("/readyz", port="metrics").text == "ready\n"
        assert server.http("/v1/repair", SMALL).status == 200
        server.process.send_signal(signal.SIGHUP)
        eventually(lambda: '"reloaded"' in server.log())
    assert server.repair("=1").outcome == api.OUTCOME_VALID


def test_the_grpc_port_outlives_having_no_descriptor_at_all(serve):
    server = serve("--no-models")
    usual = resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, (8, usual[1]))
    with pytest.raises(grpc.RpcError):
        server.method("Repair")(api.RepairRequest(**SMALL), timeout=0.3)
    resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, usual)
    assert server.method("Repair", server.connect())(api.RepairRequest(**SMALL), timeout=60).outcome


def listener_of(server, port):
    """A copy of the server's own listening socket."""
    process = os.pidfd_open(server.process.pid)
    for number in os.listdir(f"/proc/{server.process.pid}/fd"):
        copy = ctypes.CDLL(None).syscall(PIDFD_GETFD, process, int(number), 0)
        with contextlib.suppress(OSError, ValueError):
            found = socket.socket(fileno=copy)
            listens = found.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN)
            if listens and server.ports[port].endswith(f":{found.getsockname()[1]}"):
                return found
            found.close()
    pytest.skip("this system does not lend a process's sockets")


@pytest.mark.parametrize("port", ["grpc", "http"])
def test_the_probes_fail_if_a_port_is_dead(serve, port):
    server = serve("--no-models")
    with listener_of(server, port) as listener:
        listener.shutdown(socket.SHUT_RDWR)
    for route in ("/healthz", "/readyz"):
        assert server.http(route, port="metrics").status == 503
    eventually(lambda: "no longer listens" in server.log())
    eventually(lambda: lastmile("health", "--target", server.address).returncode != 0)


@pytest.mark.parametrize("host", ["0.0.0.0", "[::]", "localhost"])
def test_each_way_to_name_a_host_takes_ipv4(serve, host):
    port = serve("--no-models", "--listen", f"{host}:0").address.rsplit(":", 1)[1]
    assert lastmile("health", "--target", f"127.0.0.1:{port}").returncode == 0
