"""`lastmile lsp`, through pytest-lsp's client with VS Code's capabilities."""

import asyncio
import json
import re

import pytest
import pytest_lsp
from harness import PROGRAM, lastmile
from lsprotocol import types

pytestmark = pytest.mark.asyncio


async def start(lsp_client):
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    await lsp_client.initialize_session(types.InitializeParams(capabilities=capabilities))


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=[str(PROGRAM), "lsp"]))
async def client(lsp_client: pytest_lsp.LanguageClient):
    await start(lsp_client)
    yield
    await lsp_client.shutdown_session()


async def diagnostics(client, uri):
    await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    return list(client.diagnostics[uri])


async def open_file(client, uri, text):
    item = types.TextDocumentItem(uri, "yaml", 1, text)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    return await diagnostics(client, uri)


async def test_a_fault_is_marked_and_its_quick_fix_is_the_servers(client, server, tmp_path):
    uri, formula = (tmp_path / "My app/Home.pa.yaml").as_uri(), '"😀" & Uppr(name)'
    (found,) = await open_file(client, uri, f"Properties:\r\n  Text: ={formula}\r\n")
    assert found.code == "unknown-function"
    assert found.range == types.Range(types.Position(1, 16), types.Position(1, 20))

    context = types.CodeActionContext([found])
    asked = types.CodeActionParams(types.TextDocumentIdentifier(uri), found.range, context)
    (edit,) = (await client.text_document_code_action_async(asked))[0].edit.changes[uri]
    units = f"  Text: ={formula}".encode("utf-16-le")
    before, after = units[: 2 * edit.range.start.character], units[2 * edit.range.end.character :]
    line = before.decode("utf-16-le") + edit.new_text + after.decode("utf-16-le")
    assert line == "  Text: =" + server.repair(formula, "powerfx").candidates[0].formula

    change = types.TextDocumentContentChangeWholeDocument(f"Properties:\n{line}\n")
    changed = types.VersionedTextDocumentIdentifier(version=2, uri=uri)
    client.text_document_did_change(types.DidChangeTextDocumentParams(changed, [change]))
    assert await diagnostics(client, uri) == []


@pytest.mark.parametrize(("formula", "safe"), [("Upper(name", True), ("(a + b / 2", False)])
async def test_only_a_safe_fix_is_preferred(client, tmp_path, formula, safe):
    uri = (tmp_path / "Home.pa.yaml").as_uri()
    (found,) = await open_file(client, uri, f"Text: ={formula}\n")
    context = types.CodeActionContext([found])
    asked = types.CodeActionParams(types.TextDocumentIdentifier(uri), found.range, context)
    first, *others = await client.text_document_code_action_async(asked)
    assert first.is_preferred == safe
    assert not any(action.is_preferred for action in others)


async def test_the_apps_other_files_count_once_they_are_saved(client, tmp_path):
    folder = tmp_path / "My app"
    folder.mkdir()
    uri, app = (folder / "Home.pa.yaml").as_uri(), folder / "App.pa.yaml"
    assert await open_file(client, uri, "Text: =Uppr(name)")
    app.write_text("Formulas: |-\n  =Uppr(t: Text): Text = Upper(t);\n")
    saved = types.TextDocumentIdentifier(app.as_uri())
    client.text_document_did_save(types.DidSaveTextDocumentParams(saved))
    assert await diagnostics(client, uri) == []


def change_file(client, uri, text):
    change = types.TextDocumentContentChangeWholeDocument(text)
    changed = types.VersionedTextDocumentIdentifier(version=2, uri=uri)
    client.text_document_did_change(types.DidChangeTextDocumentParams(changed, [change]))


async def codes_become(client, uri, codes):
    """Other files' diagnostics may come in between."""
    async with asyncio.timeout(20):
        while [found.code for found in client.diagnostics[uri]] != codes:
            await asyncio.sleep(0.01)


async def test_an_apps_open_files_count_as_they_are_typed_until_they_are_closed(client, tmp_path):
    home, app = (tmp_path / "Home.pa.yaml").as_uri(), (tmp_path / "App.pa.yaml").as_uri()
    assert await open_file(client, home, "Text: =Uppr(name)")
    await open_file(client, app, "Formulas: =a = 1;")
    change_file(client, app, "Formulas: |-\n  =Uppr(t: Text): Text = Upper(t);\n")
    await codes_become(client, home, [])
    closed = types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(app))
    client.text_document_did_close(closed)
    await codes_become(client, home, ["unknown-function"])


async def test_a_rename_in_a_model_is_followed_before_it_is_saved(client, tmp_path):
    (tmp_path / "model.tmdl").write_text("model M\ntable Days\n\tcolumn Day\n")
    table, join = (tmp_path / "Orders.tmdl").as_uri(), (tmp_path / "relationships.tmdl").as_uri()
    assert await open_file(client, table, "table Orders\n\tcolumn Ordered") == []
    text = "relationship R\n\tfromColumn: Orders.Ordered\n\ttoColumn: Days.Day\n"
    assert await open_file(client, join, text) == []
    change_file(client, table, "table Orders\n\tcolumn 'Order ed'")
    await codes_become(client, join, ["missing-column"])

    (found,) = client.diagnostics[join]
    context = types.CodeActionContext([found])
    asked = types.CodeActionParams(types.TextDocumentIdentifier(join), found.range, context)
    (edit,) = (await client.text_document_code_action_async(asked))[0].edit.changes[join]
    assert edit.range == types.Range(types.Position(1, 20), types.Position(1, 27))
    assert edit.new_text == "'Order ed'"


async def test_a_quick_fix_in_a_bim_is_escaped(client, tmp_path):
    uri = (tmp_path / "model.bim").as_uri()
    text = '{"model": {"tables": [{"name": "T", "measures": [{"expression": "LEN(“a”)"}]}]}}'
    (found,) = await open_file(client, uri, text)
    context = types.CodeActionContext([found])
    asked = types.CodeActionParams(types.TextDocumentIdentifier(uri), found.range, context)
    (edit,) = (await client.text_document_code_action_async(asked))[0].edit.changes[uri]
    fixed = text[: edit.range.start.character] + edit.new_text + text[edit.range.end.character :]
    assert fixed == text.replace("“a”", '\\"a\\"')


def exchange(*messages):
    """The exit status, and what the server sent: an id and an error's code or a result."""
    bodies = [each if isinstance(each, str) else json.dumps(each) for each in messages]
    done = lastmile(
        "lsp", stdin="".join(f"Content-Length: {len(b)}\r\n\r\n{b}" for b in bodies).encode()
    )
    sent = map(json.loads, re.split(r"Content-Length: \d+\r\n\r\n", done.stdout)[1:])
    return done.returncode, [
        (each.get("id"), each["error"]["code"] if "error" in each else each.get("result", each))
        for each in sent
    ]


START = {"id": 0, "method": "initialize", "params": {"capabilities": {}}}
STOP = {"id": 9, "method": "shutdown"}
EXIT = {"method": "exit"}


async def test_it_serves_only_between_initialize_and_shutdown(tmp_path):
    document = {"uri": (tmp_path / "Home.pa.yaml").as_uri(), "version": 1, "text": "X: =Len(a"}
    line = {"line": 0, "character": 0}
    about = {"textDocument": document, "range": {"start": line, "end": line}}
    opens = {"method": "textDocument/didOpen", "params": about}
    closes = {"method": "textDocument/didClose", "params": about}
    asks = {"id": 1, "method": "textDocument/codeAction", "params": about}
    status, sent = exchange(
        opens, asks, STOP, START, asks, START, opens, STOP, asks, closes, START, STOP, EXIT, asks
    )
    assert "capabilities" in sent.pop(2)[1]
    early, late = [(1, -32002), (9, -32002)], [(1, -32600), (0, -32600), (9, -32600)]
    assert (status, sent) == (0, [*early, (1, []), (0, -32600), (9, None), *late])


@pytest.mark.parametrize(
    "messages",
    [[EXIT], [STOP, EXIT], [START, EXIT], [START], [START, {"method": "shutdown"}, EXIT]],
)
async def test_an_end_without_a_shutdown_is_a_failure(messages):
    assert exchange(*messages)[0] == 1


async def test_a_range_in_a_quoted_value_is_that_of_the_file(client, tmp_path):
    uri, line = (tmp_path / "Home.pa.yaml").as_uri(), r'Text: "=\"😀\u00e9\" & Uppr(name)"'
    (found,) = await open_file(client, uri, line)
    start = line.index("Uppr") + 1  # The face is two units.
    assert found.range == types.Range(types.Position(0, start), types.Position(0, start + 4))


async def test_what_is_not_the_protocol_is_answered_or_named():
    deep = '{"id":3,"method":"x","params":' + "[" * 500_000 + "]" * 500_000 + "}"
    unknown = [
        {"id": 1, "method": "x"},
        {"id": 2, "method": "textDocument/hover"},
        {"method": "$/x"},
    ]
    _, sent = exchange(
        START, "[", "[]", *unknown, deep, {"id": 4, "method": "textDocument/codeAction"}
    )
    assert sent[1:] == [
        (None, -32700),
        (None, -32600),
        (1, -32601),
        (2, -32601),
        (3, -32600),
        (4, -32602),
    ]
    assert "for an editor to start" in lastmile("lsp", stdin=b"hello\n").stderr


async def test_an_apps_types_follow_its_other_files(client, tmp_path):
    start, home = tmp_path / "App.pa.yaml", (tmp_path / "Home.pa.yaml").as_uri()
    sets = "App:\n  Properties:\n    OnStart: |-\n      =Set(user, {{{}: 1}})\n".format
    start.write_text(sets("Age"))
    reads = "Screens:\n  Home:\n    Properties:\n      Width: =user.Years\n"
    assert [each.code for each in await open_file(client, home, reads)] == ["unknown-member"]

    start.write_text(sets("Years"))
    change = types.FileEvent(start.as_uri(), types.FileChangeType.Changed)
    client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([change]))
    assert await diagnostics(client, home) == []

    item = types.TextDocumentItem(start.as_uri(), "yaml", 1, sets("Age"))
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    while not client.diagnostics[home]:
        await asyncio.wait_for(diagnostics(client, home), 60)


async def test_a_misspelt_property_has_a_quick_fix(client, tmp_path):
    uri = (tmp_path / "Home.pa.yaml").as_uri()
    (found,) = await open_file(client, uri, "Screens:\n  Home:\n    Properties:\n      Widht: =1\n")
    context = types.CodeActionContext([found])
    asked = types.CodeActionParams(types.TextDocumentIdentifier(uri), found.range, context)
    (edit,) = (await client.text_document_code_action_async(asked))[0].edit.changes[uri]
    assert (edit.new_text, edit.range) == ("Width", found.range)


@pytest_lsp.fixture(
    config=pytest_lsp.ClientServerConfig([str(PROGRAM), "lsp", "--message-locale", "de"])
)
async def german_client(lsp_client: pytest_lsp.LanguageClient):
    await start(lsp_client)
    yield
    await lsp_client.shutdown_session()


async def test_problems_and_quick_fixes_are_in_the_chosen_tongue(german_client, tmp_path):
    uri = (tmp_path / "Home.pa.yaml").as_uri()
    (found,) = await open_file(german_client, uri, "Text: =Upper(name\n")
    assert found.message == "Der Aufruf von Upper ist nicht geschlossen"
    context = types.CodeActionContext([found])
    asked = types.CodeActionParams(types.TextDocumentIdentifier(uri), found.range, context)
    first, *_ = await german_client.text_document_code_action_async(asked)
    assert re.fullmatch(r".*Aufruf.* \(Konfidenz \d+\s%\) \[sicher\]", first.title)
