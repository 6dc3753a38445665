"""The WebAssembly module and the static playground, as `scripts/test web` builds them."""

import base64
import functools
import gzip
import http.server
import json
import subprocess
import threading

import pytest
from browser import Page, chromium
from harness import ROOT, check, eventually
from samples import nearly, requests, served

DIST = ROOT / "build-web/dist"


def in_node(script, value=None):
    head = f"""import * as lastmile from "{DIST.as_uri()}/lastmile.js"; import fs from "node:fs";
        const given = JSON.parse(fs.readFileSync(0, "utf8"));"""
    command = ["node", "--input-type=module", "-e", head + script]
    return json.loads(subprocess.check_output(command, input=json.dumps(value).encode()))


def answers_in_node(asked):
    script = """const answers = [];
        for (const request of given) {
          const answer = lastmile.repair(request).catch(({ code, message }) => ({ code, message }));
          answers.push(await answer);
        }
        console.log(JSON.stringify(answers));"""
    return in_node(script, asked)


@pytest.fixture(scope="module")
def site():
    """The folder as static files, and the paths that were asked for."""
    asked = []

    class Files(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    handler = functools.partial(Files, directory=DIST.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as files, chromium() as browser:
        threading.Thread(target=files.serve_forever, daemon=True).start()
        yield browser, f"http://127.0.0.1:{files.server_port}/dist/", asked
        files.shutdown()


def test_node_gives_the_servers_answers(server):
    asked = requests()
    for request, answer in zip(asked, answers_in_node(asked), strict=True):
        assert answer == nearly(served(server, request)), request


def test_a_language_that_extends_another_is_the_same_when_loaded_alone(server):
    request = {"language": "sheets", "formula": "=SUM(A2:A"}
    assert answers_in_node([request]) == [nearly(served(server, request))]


def test_every_locale_works(server):
    listed = json.loads(server.http("/v1/languages").text)
    assert in_node("console.log(JSON.stringify(await lastmile.listLanguages()))") == listed
    asked = [
        {"language": language["id"], "locale": tag, "formula": "Max(1.5, Abs(2)"}
        for language in listed["languages"]
        for tag in [*language["locales"], "de-CH", "es-MX"]
    ]
    assert answers_in_node(asked) == [nearly(served(server, request)) for request in asked]


def test_a_bad_request_is_the_servers_error(server):
    asked = [
        {"language": "cobol", "formula": "1"},
        {"language": "excel", "formula": "(" * 300},
        {"language": "excel", "formula": "1", "locale": "not a locale"},
    ]
    for request, error in zip(asked, answers_in_node(asked), strict=True):
        assert error.items() <= served(server, request).items()


def test_the_engine_and_any_one_language_are_small():
    def size(*names):
        return sum(len(gzip.compress((DIST / name).read_bytes())) for name in names)

    engine = size("lastmile.js", "engine.js", "engine.wasm", "languages/index.json")
    for bundle in DIST.glob("languages/*.bin"):
        assert engine + bundle.stat().st_size < 1_500_000, bundle.name
    assert "==== libprotobuf" in (DIST / "NOTICES.txt").read_text()


def test_it_calculates_in_a_module_that_only_that_downloads(site):
    browser, url, asked = site
    Page(browser, url)
    assert not any("calculator" in path for path in asked)
    inputs = {"A1": 4, "A2": "50%", "B1": "=A1:A2*2", "C1": '=TEXT(NORM.S.INV(0.975),"0.00")'}
    script = """const [request, done] = arguments;
        import("./lastmile.js").then((module) => module.calculate(request)).then(done, done);"""
    answer = browser.execute_async_script(script, {"inputs": inputs})
    assert [cell["value"] for cell in answer["cells"]] == [8, "1.96", 1]
    assert any(path.endswith("calculator.wasm") for path in asked)


def test_a_repair_with_cells_has_its_value(site):
    browser, url, _ = site
    Page(browser, url)
    context = {"cells": [{"address": "A1", "number": -4}]}
    script = """const [request, done] = arguments;
        import("./lastmile.js").then((module) => module.repair(request)).then(done, done);"""
    request = {"language": "excel", "formula": "=ABS(A1", "context": context}
    assert browser.execute_async_script(script, request)["candidates"][0]["value"] == "4"


def test_the_types_fit_a_typescript_caller(tmp_path):
    (tmp_path / "use.ts").write_text(f"""import {{ checkFiles, repair }} from "{DIST}/lastmile.js";
        repair({{ language: "excel", formula: "" }}).then((r): string => r.candidates[0].formula);
        checkFiles({{ files: [] }}).then((r): number => r.problems[0].fixes[0].mends);
        // @ts-expect-error
        repair({{ language: "excel" }});""")
    subprocess.run(
        ["tsc", "--strict", "--noEmit", "--lib", "es2020", tmp_path / "use.ts"], check=True
    )


def test_the_static_playground_loads_one_language_and_sends_no_formula(site):
    browser, url, asked = site
    asked.clear()
    browser.execute_cdp_cmd("Network.clearBrowserCache", {})
    page = Page(browser, url)
    loaded = list(asked)
    page.type("=ROUND(SUM(Secret,2)")
    eventually(lambda: page.texts("#repairs li:first-child .after") == ["=ROUND(SUM(Secret),2)"])
    assert asked == loaded
    assert [path for path in asked if path.endswith(".bin")] == ["/dist/languages/excel.bin"]
    assert "never leave" in page.find("#where").text
    assert browser.get_log("browser") == []


def test_a_worker_in_chromium_gives_the_servers_answers(site, server):
    browser, url, _ = site
    browser.get(url + "NOTICES.txt")
    script = """const [url, asked, done] = arguments;
        const source = `import { repair } from "${url}lastmile.js";
          onmessage = async ({ data }) => postMessage(await Promise.all(data.map(repair)));`;
        const blob = new Blob([source], { type: "text/javascript" });
        const worker = new Worker(URL.createObjectURL(blob), { type: "module" });
        worker.onmessage = ({ data }) => done(data);
        worker.postMessage(asked);"""
    asked = requests()[::10]
    answers = browser.execute_async_script(script, url, asked)
    assert answers == [nearly(served(server, request)) for request in asked]


def as_file(name, content):
    return {"name": name, "content": base64.b64encode(content).decode()}


def test_node_checks_and_fixes_files_as_the_server_does(server):
    examples = ROOT / "examples"
    paths = [*examples.glob("*.xlsx"), *examples.rglob("*.pa.yaml"), *examples.rglob("*.tmdl")]
    files = [as_file(str(path.relative_to(examples)), path.read_bytes()) for path in paths]
    files += [
        as_file("wide.csv", "Größe\n=SUM(A1\n".encode("utf-16")),
        as_file("old.csv", 'Größe\n"=LEN(""é€"""\n'.encode("cp1252")),
        as_file("cut.xlsx", (examples / "orders.xlsx").read_bytes()[:900]),
    ]
    request = {"files": files, "fix": True, "unsafeFixes": True, "view": True}
    answer = in_node("console.log(JSON.stringify(await lastmile.checkFiles(given)))", request)
    headers = {"Content-Type": "application/json"}
    expected = json.loads(server.http("/v1/files:check", request, headers).text)
    assert [error["name"] for error in answer["errors"]] == ["cut.xlsx"]
    assert {"orders.xlsx", "wide.csv", "old.csv"} <= {file["name"] for file in answer["fixed"]}
    # A workbook's archive has the time at which it was written.
    for file in answer["fixed"] + expected["fixed"]:
        if file["name"].endswith(".xlsx"):
            del file["content"]
    assert answer == nearly(expected)


def test_the_static_playground_fixes_a_dropped_file_and_sends_it_nowhere(site, tmp_path):
    browser, url, asked = site
    browser.execute_cdp_cmd("Network.clearBrowserCache", {})
    browser.get_log("browser")  # Empties it of what other pages left.
    asked.clear()
    page = Page(browser, url)
    loaded = list(asked)
    assert not any(path.endswith(("/files.js", "/files.wasm")) for path in loaded)
    assert page.drop(ROOT / "examples/orders.xlsx") == "Found 0 errors and 1 warning in 1 file."
    assert (page.cells(".cause"), page.cells(".spoiled")) == (["A4"], ["D4", "D5"])
    page.find("#data-fixes").click()
    assert check(page.download(tmp_path / "orders.xlsx")) == []
    assert "/dist/files.wasm" in asked
    assert all((DIST.parent / path[1:]).is_file() for path in asked[len(loaded) :])
    assert not any(path.endswith(("powerfx.bin", "dax.bin")) for path in asked)
    assert browser.get_log("browser") == []


@pytest.mark.parametrize("tag", ["de-AT", "JA", "fr", "../de"])
def test_its_messages_are_in_the_servers_tongue(server, tag):
    request = {"language": "excel", "formula": "=ROUND(A1,2", "messageLocale": tag}
    assert answers_in_node([request]) == [nearly(served(server, request))]
    files = {"files": [{"name": "a.csv", "content": "PUFCUygx"}], "messageLocale": tag}
    script = "console.log(JSON.stringify((await lastmile.checkFiles(given)).problems[0].message));"
    (problem,) = json.loads(server.http("/v1/files:check", files).text)["problems"]
    assert in_node(script, files) == problem["message"]
