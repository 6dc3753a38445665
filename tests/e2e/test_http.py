import base64
import json
import os
import re
import subprocess
import sys

import jsonschema
import pytest
from harness import GENERATED, ROOT
from openapi_spec_validator import OpenAPIV2SpecValidator

REQUEST = {"language": "excel", "formula": "=ABS(1", "options": {"preset": "paper"}}
FILE = {"name": "a.csv", "content": base64.b64encode(b"=ABS(1").decode()}
BODIES = {
    "CheckFiles": {"files": [FILE], "fix": True},
    "Repair": REQUEST,
    "BatchRepair": {"requests": [REQUEST, REQUEST | {"language": "x"}]},
}


def test_the_description_is_openapi_2_and_true_of_every_route(server):
    described = json.loads(server.http("/openapi.json").text)
    OpenAPIV2SpecValidator(described).validate()
    strict = {
        name: schema | {"additionalProperties": False}
        for name, schema in described["definitions"].items()
    }

    def check(value, schema):
        jsonschema.validate(value, schema | {"definitions": strict}, jsonschema.Draft4Validator)

    assert list(described["paths"]) == [
        "/v1/files:check",
        "/v1/languages",
        "/v1/repair",
        "/v1/repair:batch",
    ]
    for route, methods in described["paths"].items():
        (operation,) = methods.values()
        body = BODIES.get(operation["operationId"])
        response = server.http(route, body)
        assert response.status == 200
        check(json.loads(response.text), operation["responses"]["200"]["schema"])
        if body:
            check(body, operation["parameters"][0]["schema"])
            check(
                json.loads(server.http(route, "{").text),
                operation["responses"]["default"]["schema"],
            )


def test_a_repair_comes_back_with_the_callers_request_id(server):
    response = server.http("/v1/repair", REQUEST, {"X-Request-Id": "abc-1"})
    assert json.loads(response.text)["candidates"][0]["formula"] == "=ABS(1)"
    assert response.headers["X-Request-Id"] == "abc-1"


@pytest.mark.parametrize(
    ("route", "body", "status", "cause"),
    [
        ("/v1/repair", '{"formula": ', 400, "bad JSON"),
        ("/v1/repair", "", 400, "empty"),
        ("/v1/repair", b'{"formula": "\xff"}', 400, "UTF-8"),
        ("/v1/repair", {"fromula": "=1"}, 400, "fromula"),
        ("/v1/repair", '{"context":' + '{"symbols":[' * 5000, 400, "bad JSON"),
        ("/v1/repair", {"language": "cobol"}, 404, "cobol"),
        ("/v1/repair", REQUEST | {"formula": "1" * 3_000_000}, 400, "2 MiB"),
        ("/v1/repair", " " * (17 << 20), 413, "16 MiB"),
        ("/v1/repair:batch", {"requests": [{}] * 1001}, 400, "1000"),
        ("/v1/repair", None, 405, "POST"),
        ("/v1/nothing", "{}", 404, "no such route"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_request_gets_a_4xx_that_names_the_cause(server, route, body, status, cause):
    response = server.http(route, body)
    assert response.status == status
    assert cause in json.loads(response.text)["message"]


def test_the_examples_apply_the_edits_of_safe_repairs(server):
    env = os.environ | {"PYTHONPATH": GENERATED.name, "no_proxy": "127.0.0.1"}
    for command in (
        [sys.executable, ROOT / "examples/repair.py", server.address],
        [ROOT / "examples/repair.sh", f"http://{server.ports['http']}"],
    ):
        for typed, wanted in (
            ('=IF(B2="😀",AVERGAE(C2:C9),0', '=IF(B2="😀",AVERAGE(C2:C9),0)'),
            ('=IF(B2="😀",LENGTH(C2),0', '=IF(B2="😀",LENGTH(C2),0'),  # A synonym is not safe.
            ("=SUM(C2:)", "=SUM(C2:)"),
        ):
            assert subprocess.check_output([*command, typed], env=env, text=True) == wanted + "\n"


def test_the_documented_context_gives_the_documented_answer(server):
    page = (ROOT / "docs/api.md").read_text()
    request, shown = re.search(
        r"`request.json`:\s*```json(.*?)```.*?jq .*?\n(.*?)```", page, re.S
    ).groups()
    reply = json.loads(server.http("/v1/repair", json.loads(request)).text)
    said = [each["message"] for each in reply["diagnostics"]] + [reply["candidates"][0]["formula"]]
    assert said == shown.splitlines()
