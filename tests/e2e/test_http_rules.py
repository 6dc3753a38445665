"""What HTTP's own specifications ask of a server."""

import contextlib
import email.utils
import gzip
import json
import socket
import time
from http.client import HTTPConnection, HTTPResponse

import pytest
from harness import api

SMALL = {"language": "excel", "formula": "=ABS(1"}
BODY = json.dumps(SMALL).encode()
TRACE = "00-" + "1a" * 16 + "-" + "2b" * 8 + "-01"


def ask(server, method, target, port="http", **headers):
    with contextlib.closing(HTTPConnection(server.ports[port], timeout=60)) as client:
        client.request(method, target, headers=headers)
        return client.getresponse()


@pytest.mark.parametrize("route", ["/v1/languages", "/nothing", "/readyz"])
def test_every_answer_has_its_date(server, route):
    date = email.utils.parsedate_to_datetime(server.http(route).headers["Date"])
    assert abs(date.timestamp() - time.time()) < 600


def test_a_target_may_be_a_whole_url(server):
    assert server.http(f"http://{server.ports['http']}/v1/repair?a=b://c", SMALL).status == 200
    assert server.http(f"http://{server.ports['http']}").status == 200
    assert server.http("/a://b/readyz").status == 404


@pytest.mark.parametrize(
    ("packing", "body", "status"),
    [
        ("GZIP", gzip.compress(BODY), 200),
        ("x-gzip", gzip.compress(BODY[:9]) + gzip.compress(BODY[9:]), 200),
        ("Identity", BODY, 200),
        ("gzip", gzip.compress(BODY)[:-8], 400),
        ("gzip", gzip.compress(BODY)[:-1], 400),
        ("gzip", gzip.compress(BODY) + b"more", 400),
    ],
    ids=["capitals", "two parts", "none", "no trailer", "short trailer", "text after"],
)
def test_a_packed_body_must_be_whole(server, packing, body, status):
    assert server.http("/v1/repair", body, {"Content-Encoding": packing}).status == status


@pytest.mark.parametrize(
    ("port", "method", "route", "allowed"),
    [
        ("http", "PUT", "/v1/repair:batch", "POST"),
        ("http", "POST", "/v1/languages", "GET, HEAD"),
        ("http", "DELETE", "/", "GET, HEAD"),
        ("http", "POST", "/readyz", "GET, HEAD"),
        ("metrics", "POST", "/metrics", "GET, HEAD"),
    ],
)
def test_a_wrong_method_is_told_the_right_one(server, port, method, route, allowed):
    response = ask(server, method, route, port)
    assert (response.status, response.headers["Allow"]) == (405, allowed)


def test_a_page_may_send_each_header_that_is_read(serve):
    response = ask(serve("--no-models", "--cors-origin", "*"), "OPTIONS", "/v1/repair", Origin="a")
    allowed = response.headers["Access-Control-Allow-Headers"].split(", ")
    assert {"Content-Encoding", "Accept-Language", "traceparent"} <= set(allowed)
    assert "Content-Length" not in response.headers


def test_a_body_that_is_too_large_is_not_asked_for(server):
    with server.socket() as client:
        client.sendall(
            b"POST /v1/repair HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 17000000\r\n\r\n"
        )
        assert client.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 413"
        response = HTTPResponse(client)
        response.begin()
        assert "16 MiB" in response.read().decode()


def test_only_a_well_formed_traceparent_is_logged(serve):
    server = serve("--no-models", "--log-level", "debug")
    sent = [
        (TRACE, TRACE),
        ("01" + TRACE[2:] + "-Private", "01" + TRACE[2:]),
        (TRACE + "-Private", None),
        (TRACE.upper(), None),
        ("ff" + TRACE[2:], None),
        (TRACE.replace("1a", "00"), None),
        (TRACE.replace("2b", "00"), None),
        ("Private", None),
    ]
    for header, _ in sent:
        server.http("/v1/repair", SMALL, {"traceparent": header})
        server.method("Repair")(api.RepairRequest(**SMALL), metadata=[("traceparent", header)])
    server.http("/v1/repair", b"", {"traceparent": TRACE})
    calls = [json.loads(line) for line in server.log().splitlines() if "request_id" in line]
    twice = [logged for _, logged in sent for _ in range(2)]
    assert [call.get("traceparent") for call in calls] == [*twice, TRACE]
