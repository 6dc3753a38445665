"""Heavy but legal traffic, against servers of the tests' own on loopback."""

import contextlib
import gzip
import json
import subprocess
import time
from http.client import HTTPConnection

import grpc
import pytest
from harness import ROOT, api, eventually

SMALL = {"language": "excel", "formula": "=ABS(1"}
CONTEXT = {"symbols": [{"name": "Total"}], "complete": True}


def results_of(server, body):
    response = server.http("/v1/repair:batch", body)
    assert response.status == 200, response.text
    return json.loads(response.text)["results"]


def test_a_batch_may_give_one_context_for_all(server):
    typo = {"language": "powerfx", "formula": "Totla + 1"}
    items = [typo, typo | {"context": {}}]
    over_http = results_of(server, {"requests": items, "context": CONTEXT})
    assert over_http[0]["response"]["candidates"][0]["formula"] == "Total + 1"
    assert over_http[1]["response"]["outcome"] == "OUTCOME_VALID"
    request = api.BatchRepairRequest(requests=items, context=CONTEXT)
    outcomes = [each.response.outcome for each in server.method("BatchRepair")(request).results]
    assert outcomes == [api.OUTCOME_REPAIRED, api.OUTCOME_VALID]


def test_bad_text_costs_only_its_own_item(server):
    results = results_of(server, json.dumps({"requests": [SMALL, SMALL | {"formula": "\ud83d"}]}))
    assert "response" in results[0]
    assert results[1]["error"]["code"] == 3
    raw = api.RepairRequest(language="excel").SerializeToString() + b"\x12\x01\xff"
    with pytest.raises(grpc.RpcError, match="INVALID_ARGUMENT[^$]*formula is not UTF-8"):
        server.channel.unary_unary("/lastmile.v1.RepairService/Repair")(raw)


def test_a_message_of_countless_fields_is_refused_unparsed(server):
    raw = api.RepairRequest(**SMALL, context={"symbols": [{}] * 200_000})
    with pytest.raises(grpc.RpcError, match="10000 symbols"):
        server.method("Repair")(raw)


def test_runners_up_give_way_so_that_a_default_client_gets_its_reply(serve):
    server = serve("--no-models", "--time-budget-ms", "60000")
    formula = f'Set(a, "{"x" * 9000}"; If(b, 1, Len(c), 2'
    single = server.repair(formula, "powerfx")
    assert len(single.candidates) > 1
    request = api.BatchRepairRequest(requests=[{"language": "powerfx", "formula": formula}] * 300)
    results = server.method("BatchRepair")(request, timeout=120).results
    assert {each.response.candidates[0].formula for each in results} == {
        single.candidates[0].formula
    }
    assert results[0].response.truncated


def test_bytes_are_counted_as_they_arrive(serve):
    server = serve("--no-models", "--max-bytes", "100000")
    with server.socket() as upload:
        upload.sendall(
            b"POST /v1/repair HTTP/1.1\r\nContent-Length: 500000\r\n\r\n" + b" " * 200_000
        )
        eventually(lambda: server.metric("lastmile_bytes_in_flight") > 100_000)
        assert server.http("/v1/repair", SMALL).status == 429
        with pytest.raises(grpc.RpcError, match="RESOURCE_EXHAUSTED"):
            server.repair("=1")
    eventually(lambda: server.http("/v1/repair", SMALL).status == 200)
    assert server.metric('lastmile_calls_total{status="RESOURCE_EXHAUSTED"') >= 2


def test_idle_connections_lock_nobody_out(serve):
    server = serve("--no-models", "--http-connections", "50")
    with contextlib.ExitStack() as stack:
        for _ in range(300):
            stack.enter_context(server.socket("metrics"))
            client = stack.enter_context(contextlib.closing(HTTPConnection(server.ports["http"])))
            client.request("POST", "/v1/repair", json.dumps(SMALL))
            assert client.getresponse().read()
        for port in ("http", "metrics"):
            assert server.http("/readyz", port=port).text == "ready\n"
            assert server.http("/healthz", port=port).text == "ok\n"


@pytest.mark.parametrize(
    "sent", [b"POST /v1/rep", b"POST /v1/repair HTTP/1.1\r\nContent-Length: 9\r\n\r\n{"]
)
def test_a_request_that_stalls_is_cut(serve, sent):
    with serve("--no-models", "--http-timeout-ms", "200").socket() as stalled:
        stalled.sendall(sent)
        assert stalled.recv(100) == b""


def test_http_as_clients_write_it(server):
    whole = server.http("/v1/repair", SMALL).text
    body = json.dumps(SMALL).encode()
    assert server.http("/v1/repair?x=1", SMALL, {"Range": "bytes=0-9"}).text == whole
    assert (
        server.http("/v1/repair", gzip.compress(body), {"Content-Encoding": "gzip"}).text == whole
    )
    assert server.http("/v1/repair", iter([body[:9], body[9:]])).text == whole
    assert server.http("/v1/repair", SMALL, {"Expect": "100-continue"}).text == whole
    assert server.http("/v1/repair%3Abatch", {}).status == 200
    assert "write it as 'maxCandidates'" in server.http("/v1/repair", {"MaxCandidates": 1}).text
    assert "write it as 'requests'" in server.http("/v1/repair:batch", {"Requests": []}).text


def test_only_the_named_origins_may_call_from_a_browser(server, serve):
    allowed = "Access-Control-Allow-Origin"
    origin = {"Origin": "https://app.example.com"}
    assert allowed not in server.http("/v1/repair", SMALL, origin).headers
    opened = serve("--no-models", "--cors-origin", origin["Origin"])
    assert opened.http("/v1/repair", SMALL, origin).headers[allowed] == origin["Origin"]
    assert allowed not in opened.http("/v1/repair", SMALL, {"Origin": "https://b.example"}).headers
    with contextlib.closing(HTTPConnection(opened.ports["http"])) as client:
        client.request("OPTIONS", "/v1/repair", headers=origin)
        assert "Authorization" in client.getresponse().headers["Access-Control-Allow-Headers"]


def test_shutdown_waits_for_no_watcher_and_no_longer_than_its_grace(serve):
    watched = serve("--no-models", "--grace-ms", "600000")
    watch = watched.channel.unary_stream("/grpc.health.v1.Health/Watch")(b"")
    next(watch)
    watched.process.terminate()
    assert watched.process.wait(60) == 0

    uploading = serve("--no-models", "--grace-ms", "200", "--http-timeout-ms", "600000")
    with uploading.socket() as upload:
        upload.sendall(b"POST /v1/repair HTTP/1.1\r\nContent-Length: 9\r\n\r\n{")
        time.sleep(0.1)
        uploading.process.terminate()
        assert uploading.process.wait(60) == 0


def test_the_log_gives_reasons_and_warns_of_a_mistyped_variable(serve):
    server = serve("--no-models", env={"LASTMILE_THRAEDS": "2"})
    server.http("/v1/repair", " " * (17 << 20))
    assert '"variable":"LASTMILE_THRAEDS"' in server.log()
    assert '"reason":"the body is too large' in server.log()


def test_only_one_replica_builds_the_image():
    text = subprocess.check_output(["grep", "-c", "build:", ROOT / "deploy/compose.yaml"])
    assert int(text) == 1


def batch_with_a_large_reply():
    formula = "=" + "+".join(f'IF(A{n}>"5",1,0)' for n in range(1, 21))
    return {"requests": [{"language": "excel", "check": True, "formula": formula}] * 1000}


def test_an_http_reply_counts_until_it_is_read(serve):
    server = serve("--no-models", "--max-bytes", "2000000")
    with contextlib.closing(HTTPConnection(server.ports["http"])) as client:
        client.request("POST", "/v1/repair:batch", json.dumps(batch_with_a_large_reply()))
        response = client.getresponse()
        assert server.metric("lastmile_bytes_in_flight") == int(response.headers["Content-Length"])
        assert server.http("/v1/repair", SMALL).status == 429
        response.read()
        eventually(lambda: server.http("/v1/repair", SMALL).status == 200)


def test_a_grpc_reply_counts_until_it_is_read_or_cut(serve):
    server = serve("--no-models", "--http-timeout-ms", "2000")
    # A call that is made as a stream reads nothing until it is asked to.
    send = server.channel.unary_stream("/lastmile.v1.RepairService/BatchRepair")
    unread = send(api.BatchRepairRequest(**batch_with_a_large_reply()).SerializeToString())
    eventually(lambda: server.metric('lastmile_calls_total{status="OK"'))
    assert server.metric("lastmile_bytes_in_flight") > 5_000_000
    eventually(lambda: server.metric("lastmile_bytes_in_flight") == 0)
    with pytest.raises(grpc.RpcError, match="CANCELLED"):
        next(unread)


def test_batches_whose_replies_outgrow_the_budget_together_give_way(serve):
    server = serve("--no-models", "--max-bytes", "3000000")
    send = server.channel.unary_unary("/lastmile.v1.RepairService/BatchRepair")
    request = api.BatchRepairRequest(**batch_with_a_large_reply()).SerializeToString()
    calls = [send.future(request) for _ in range(4)]
    assert any("replies are unread" in call.details() for call in calls)
    eventually(lambda: server.metric("lastmile_bytes_in_flight") == 0)


def test_a_long_calculation_starts_again_in_the_hard_queue(serve):
    server = serve("--no-models", "--time-budget-ms", "60000")
    context = {"cells": [{"address": "A1", "number": 500}], "cell": "B1"}
    assert server.repair("=SUM(SEQUENCE(A1,A1))", context=context).value == "31250125000"
    assert server.metric('lastmile_stage_seconds_count{stage="queue"') == 2
