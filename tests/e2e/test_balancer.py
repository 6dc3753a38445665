"""Two replicas behind HAProxy, with the config from deploy/."""

import json
import os
import socket
import subprocess

import pytest
from harness import PROGRAM, ROOT, eventually, lastmile

HOSTS = ("127.0.0.2", "127.0.0.3")


def free_ports(count):
    probes = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [str(probe.getsockname()[1]) for probe in probes]
    for probe in probes:
        probe.close()
    return ports


class Cluster:
    def __init__(self, serve):
        self.serve = serve
        self.ports = dict(zip(("GRPC_PORT", "HTTP_PORT", "METRICS_PORT"), free_ports(3)))
        self.replicas = [self.start(host) for host in HOSTS]
        self.target, self.http = (f"127.0.0.1:{port}" for port in free_ports(2))
        binds = {"GRPC_BIND": self.target, "HTTP_BIND": self.http}
        self.settings = self.ports | binds | dict(zip(("HOST_A", "HOST_B"), HOSTS))

    def start(self, host):
        names = ("LASTMILE_LISTEN", "LASTMILE_HTTP_LISTEN", "LASTMILE_METRICS_LISTEN")
        env = {name: f"{host}:{port}" for name, port in zip(names, self.ports.values())}
        return self.serve("--no-models", "--drain-ms", "1000", "--max-wait-ms", "20000", env=env)

    def await_calls_on_both(self):
        for replica in self.replicas:
            before = replica.metric("lastmile_requests_total")
            eventually(lambda r=replica, b=before: r.metric("lastmile_requests_total") > b + 20)

    def statuses_while(self, action, *flags):
        load = [PROGRAM, "load", "--target", self.target, "--duration", "300", "--json"]
        with subprocess.Popen(
            [*load, "--deadline-ms", "60000", *flags], stdout=subprocess.PIPE
        ) as run:
            try:
                self.await_calls_on_both()
                action()
            finally:
                run.terminate()
            return list(json.load(run.stdout)["statuses"])


@pytest.fixture
def cluster(serve):
    made = Cluster(serve)
    command = ["/usr/sbin/haproxy", "-db", "-f", ROOT / "deploy/haproxy/haproxy.cfg"]
    with subprocess.Popen(command, env=os.environ | made.settings) as balancer:
        try:
            eventually(lambda: lastmile("health", "--target", made.target).returncode == 0)
            yield made
        finally:
            balancer.kill()


def test_a_rolling_restart_fails_no_call(cluster):
    def restart_each():
        for index, host in enumerate(HOSTS):
            cluster.replicas[index].process.terminate()
            assert cluster.replicas[index].process.wait(60) == 0
            cluster.replicas[index] = cluster.start(host)
            cluster.await_calls_on_both()

    assert cluster.statuses_while(restart_each, "--rate", "300") == ["OK"]


def test_a_client_that_retries_loses_nothing_when_a_replica_is_killed(cluster):
    def kill_one():
        cluster.replicas.pop().process.kill()
        for _ in range(20):
            cluster.await_calls_on_both()

    assert cluster.statuses_while(kill_one, "--concurrency", "16", "--retry") == ["OK"]


def test_http_is_balanced_too(cluster):
    first = cluster.replicas[0]
    first.ports["balancer"] = cluster.http
    for _ in range(6):
        body = {"language": "excel", "formula": "=1"}
        assert first.http("/v1/repair", body, port="balancer").status == 200
    assert all(replica.metric("lastmile_requests_total") > 0 for replica in cluster.replicas)
