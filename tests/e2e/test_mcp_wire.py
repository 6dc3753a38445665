"""`lastmile mcp`, with lines that the SDK would not send."""

import json

import pytest
from harness import lastmile


def request(method, id=1, **parameters):
    return {"jsonrpc": "2.0", "id": id, "method": method, "params": parameters}


def hello(revision="2025-06-18"):
    client = {"name": "test", "version": "1"}
    return request("initialize", 0, protocolVersion=revision, capabilities={}, clientInfo=client)


def replies(*messages):
    """The last line has no end, and the input is closed after it."""
    lines = [each if isinstance(each, bytes) else json.dumps(each).encode() for each in messages]
    done = lastmile("mcp", stdin=b"\n".join(lines))
    assert (done.returncode, done.stderr) == (0, "")
    return [json.loads(line) for line in done.stdout.split("\n")[:-1]]


def outcomes(*messages):
    return [(each["id"], each.get("error", {}).get("code")) for each in replies(*messages)]


@pytest.mark.parametrize("revision", ["2024-11-05", "2025-03-26", "2025-06-18", "2025-11-25", "9"])
def test_a_known_revision_is_agreed_and_else_the_newest_is_offered(revision):
    (reply,) = replies(hello(revision))
    assert reply["result"]["protocolVersion"] == ("2025-11-25" if revision == "9" else revision)


def test_only_a_ping_is_answered_before_the_handshake():
    ping, early = replies(request("ping", "é"), request("tools/list"))
    assert ping == {"jsonrpc": "2.0", "id": "é", "result": {}}
    assert "`initialize` first" in early["error"]["message"]


def test_a_request_may_name_its_own_revision():
    key = "io.modelcontextprotocol/{}".format
    meta = {key("protocolVersion"): "2026-07-28", key("clientCapabilities"): {}}
    listed, newer, lacking = replies(
        request("tools/list", _meta=meta),
        request("server/discover", _meta=meta | {key("protocolVersion"): "2099-01-01"}),
        request("tools/list", _meta={key("protocolVersion"): "2026-07-28"}),
    )
    assert listed["result"]["resultType"] == "complete"
    assert newer["error"]["code"] == -32022
    assert newer["error"]["data"] == {"supported": ["2026-07-28"], "requested": "2099-01-01"}
    assert lacking["error"]["code"] == -32602


PING = b'{"jsonrpc":"2.0","id":7,"method":"ping","params":{"a":%s}}'
BAD_LINES = {
    "no JSON": (b"hello", None, -32700),
    "no UTF-8": (PING % b'"\xff"', 7, -32700),
    "half a character": (PING % b'"\\ud800"', 7, -32700),
    "no object": (b"5", None, -32600),
    "a batch": ([request("ping")], None, -32600),
    "no version": ({"id": 7, "method": "ping"}, 7, -32600),
    "no method": ({"jsonrpc": "2.0", "id": 7}, 7, -32600),
    "a null id": (request("ping", None), None, -32600),
    "a list as an id": (request("ping", [7]), None, -32600),
    "deep": (PING % (b"[" * 1_000_000 + b"]" * 1_000_000), 7, -32600),
    "deep and open": (b"[" * 1_000_000, None, -32600),
    "long": (PING % (b'"' + b"a" * (17 << 20) + b'"'), 7, -32600),
    "unknown": (request("resources/list", 7), 7, -32601),
    "no revision": (request("initialize", 7), 7, -32602),
    "no name": (request("tools/call", 7), 7, -32602),
    "no tool": (request("tools/call", 7, name="mend"), 7, -32602),
    "listed arguments": (request("tools/call", 7, name="check_files", arguments=[]), 7, -32602),
    "a cursor": (request("tools/list", 7, cursor="2"), 7, -32602),
}


@pytest.mark.parametrize("name", BAD_LINES)
def test_a_bad_line_is_refused_and_the_next_is_served(name):
    line, id, code = BAD_LINES[name]
    assert outcomes(hello(), line, request("ping")) == [(0, None), (id, code), (1, None)]


def test_brackets_in_a_string_are_no_nesting():
    assert outcomes(PING % json.dumps('\\"' + "[" * 999).encode() + b"\r") == [(7, None)]


def test_notifications_and_replies_get_no_reply_and_run_no_tool(tmp_path):
    (path := tmp_path / "a.csv").write_text("=SUM(A1\n")
    fix = {"name": "fix_files", "arguments": {"paths": ["."]}}
    quiet = [
        {"method": "notifications/initialized"},
        {"method": "notifications/cancelled", "params": {"requestId": 0}},
        {"method": "tools/call", "params": fix},
        {"id": 5, "result": {}},
    ]
    lines = [json.dumps({"jsonrpc": "2.0"} | each) for each in (hello(), *quiet)]
    done = lastmile("mcp", tmp_path, stdin="\n \n".join(lines).encode())
    assert json.loads(done.stdout)["id"] == 0 and path.read_text() == "=SUM(A1\n"


def test_the_revision_that_has_batches_gets_them():
    note = {"jsonrpc": "2.0", "method": "notifications/initialized"}
    _, batch, empty = replies(hello("2025-03-26"), [note], [request("ping"), note, 5], [])
    assert [(each["id"], "error" in each) for each in batch] == [(1, False), (None, True)]
    assert empty["error"]["code"] == -32600
