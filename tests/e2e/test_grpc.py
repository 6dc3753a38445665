import grpc
import pytest
from harness import api, lastmile

HARD = "=" + "IF(A1>0 B1," * 200


@pytest.mark.parametrize(
    ("unit", "offset"),
    [("UNSPECIFIED", 10), ("UTF16", 10), ("UTF8", 13), ("CODE_POINT", 9)],
)
def test_spans_count_the_unit_that_was_asked_for(server, unit, offset):
    response = server.repair('=LEN("é😀"', offset_unit=f"OFFSET_UNIT_{unit}")
    (edit,) = response.candidates[0].edits
    assert (edit.span.start, edit.span.end, edit.replacement) == (offset, offset, ")")


@pytest.mark.parametrize(
    ("fields", "code", "cause"),
    [
        ({"language": "cobol"}, "NOT_FOUND", "cobol"),
        ({"language": ""}, "INVALID_ARGUMENT", "language"),
        ({"formula": "1" * 5_000_000}, "INVALID_ARGUMENT", "2 MiB"),
        ({"options": {"preset": "best"}}, "INVALID_ARGUMENT", "preset"),
        ({"context": {"symbols": [{"members": [{}] * 10_000}]}}, "INVALID_ARGUMENT", "10000"),
    ],
)
def test_bad_requests_are_refused_with_their_cause(server, fields, code, cause):
    with pytest.raises(grpc.RpcError) as refusal:
        server.repair(**{"formula": "=1"} | fields)
    assert refusal.value.code().name == code
    assert cause in refusal.value.details()


def test_a_bad_item_fails_alone(server):
    items = [{"language": name, "formula": "Abs(1"} for name in ("EXCEL", "cobol", "powerfx")]
    results = server.method("BatchRepair")(api.BatchRepairRequest(requests=items)).results
    assert [result.WhichOneof("result") for result in results] == ["response", "error", "response"]


def test_languages_are_listed_with_the_version_that_answers(server):
    dax, excel, *others = server.method("ListLanguages")(api.ListLanguagesRequest()).languages
    assert [language.id for language in (dax, *others)] == ["dax", "powerfx", "sheets"]
    assert excel.version == server.repair("=1").language_version
    assert "de" in excel.locales
    assert "spelling" in excel.rules


def test_health_and_reflection_are_standard(server):
    assert lastmile("health", "--target", server.address).stdout == "serving\n"
    ask = server.channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    )
    list_services = b"\x3a\x00"
    assert b"lastmile.v1.RepairService" in next(ask(iter([list_services]), timeout=60))


def test_a_spent_budget_gives_an_answer_and_says_so(server):
    before = server.metric("lastmile_truncated_total")
    assert server.repair("=" + "1 +(2)," * 9000, options={"time_budget_ms": 1}).truncated
    assert server.metric("lastmile_truncated_total") == before + 1


def test_overload_is_refused_with_a_retry_hint(serve):
    server = serve("--no-models", "--threads", "1", "--max-calls", "2")
    request = api.RepairRequest(language="excel", formula=HARD)
    calls = [server.method("Repair").future(request, timeout=60) for _ in range(200)]
    assert {call.code().name for call in calls} == {"OK", "RESOURCE_EXHAUSTED"}
    refused = [call for call in calls if call.code().name != "OK"]
    assert dict(refused[0].trailing_metadata())["grpc-retry-pushback-ms"] == "100"
    assert server.metric("lastmile_refusals_total") == len(refused)
    assert server.metric("lastmile_requests_total") == len(calls)
    assert server.metric("lastmile_calls_in_flight") == 0
