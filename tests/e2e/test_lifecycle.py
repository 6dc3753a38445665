import json
import os
import signal

import pytest
from harness import api, eventually, lastmile


def reload(server, result):
    series = rf'lastmile_reloads_total{{result="{result}"'
    before = server.metric(series)
    server.process.send_signal(signal.SIGHUP)
    eventually(lambda: server.metric(series) > before)


def test_a_reload_swaps_packs_and_a_half_written_one_leaves_the_old(serve, recipe):
    server = serve("--languages", recipe.parent)
    old = server.repair("kneed(1)", "recipe")
    assert old.outcome == api.OUTCOME_VALID

    with (recipe / "functions.tsv").open("a") as table:
        table.write("knead\t1\t1\n")
    grammar = (recipe / "grammar.ebnf").read_text()
    (recipe / "grammar.ebnf").write_text(grammar[:-20])
    reload(server, "failed")
    assert "grammar.ebnf:6" in server.log()
    assert server.repair("kneed(1)", "recipe") == old

    (recipe / "grammar.ebnf").write_text(grammar)
    reload(server, "ok")
    new = server.repair("kneed(1)", "recipe")
    assert new.candidates[0].formula == "knead(1)"
    assert server.metric(rf'lastmile_pack_info{{.*version="{new.language_version}"') == 1
    assert server.metric("lastmile_pack_info") == 1


def test_sigterm_turns_health_first_and_then_finishes_the_calls_under_way(serve):
    server = serve("--no-models", "--drain-ms", "1500", "--grace-ms", "120000")
    items = [{"language": "excel", "formula": "=" + "IF(A1>0 B1," * 9}] * 1000
    call = server.method("BatchRepair").future(api.BatchRepairRequest(requests=items))
    eventually(lambda: server.metric("lastmile_requests_total") > 0)
    server.process.terminate()
    eventually(lambda: server.http("/readyz", port="metrics").status == 503)
    assert lastmile("health", "--target", server.address).returncode == 1
    assert [result.WhichOneof("result") for result in call.result().results] == ["response"] * 1000
    assert server.process.wait(120) == 0


@pytest.mark.parametrize("port", ["grpc", "http", "metrics"])
def test_a_port_in_use_stops_start_up(server, port):
    flag = "--listen" if port == "grpc" else f"--{port}-listen"
    env = os.environ | {"LASTMILE_LISTEN": "127.0.0.1:0"}
    done = lastmile("serve", "--no-models", flag, server.ports[port], env=env)
    assert done.returncode == 2
    assert f"cannot listen on {server.ports[port]}" in done.stderr


def test_flags_win_over_variables_and_those_over_the_config_file(serve, tmp_path):
    config = tmp_path / "lastmile.toml"
    config.write_text("format_version = 1\nthreads = 3  # few\nno-models = true\n", "utf-16")
    variable = {"LASTMILE_THREADS": "4"}
    for flags, env, threads in [([], {}, 3), ([], variable, 4), (["--threads", "5"], variable, 5)]:
        log = serve("--config", config, *flags, env=env).log()
        assert f'"threads":"{threads}"' in log
        assert '"models":"yes"' not in log


@pytest.mark.parametrize("line", ["token-fiel = x", "threads = many", "token-file", "threads = 0"])
def test_a_bad_config_stops_start_up(tmp_path, line):
    (tmp_path / "bad.toml").write_text(f"listen = '127.0.0.1:0'\n{line}\n")
    done = lastmile("serve", "--config", tmp_path / "bad.toml")
    assert done.returncode == 2
    assert "bad.toml:2: " in done.stderr


def test_logs_and_metrics_hold_a_request_id_and_nothing_else_of_the_callers(serve):
    server = serve("--no-models", "--log-level", "debug")
    for language, request_id in [("excel", "order-17"), ("Private", 'a "Private" id')]:
        request = api.RepairRequest(language=language, formula='=Private("Private"')
        server.method("Repair").future(request, metadata=[("x-request-id", request_id)]).code()
    server.http("/v1/repair", '{"Private": 1}')
    entries = [json.loads(line) for line in server.log().splitlines()]
    assert [entry["status"] for entry in entries if entry.get("request_id") == "order-17"] == ["OK"]
    assert "Private" not in server.log() + server.http("/metrics", port="metrics").text


def test_load_keeps_a_fixed_rate_and_counts_every_call(server):
    flags = ("--rate", "50", "--duration", "1", "--deadline-ms", "60000", "--json")
    report = json.loads(lastmile("load", "--target", server.address, *flags).stdout)
    assert report["statuses"] == {"OK": 50}
    assert 0 < report["latencyMs"]["p50"] <= report["latencyMs"]["max"]
