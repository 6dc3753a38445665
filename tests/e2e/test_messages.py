"""Messages in other tongues, and the catalogs that hold them."""

import ast
import collections
import json
import os
import re
import shutil
import string
import subprocess
import sys

import pytest
from harness import PROGRAM, ROOT, api, lastmile, on_terminal

MESSAGES = ROOT / "messages"
CATALOGS = sorted(MESSAGES.glob("*.po"))
SHIPPED = ["de", "es", "ja"]


def entries(text):
    """Each entry's fields, the header first. Its flags are under "#,"."""
    found = []
    for block in text.strip().split("\n\n"):
        fields = re.findall(r'(?m)^(msg\S+) ((?:".*"\n?)+)', block)
        entry = {name: ast.literal_eval(f"({value})") for name, value in fields}
        found.append(entry | {"#,": " ".join(re.findall(r"(?m)^#,(.*)", block))})
    return found


def key_of(entry):
    return entry.get("msgctxt"), entry.get("msgid"), entry.get("msgid_plural")


def holes(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def faults_of(catalog, template):
    own = {key_of(entry): entry for entry in catalog[1:]}
    wanted = {key_of(entry) for entry in template[1:]}
    faults = [f"{key[0]} is missing" for key in wanted - own.keys()]
    faults += [f"{key[0]} is stale" for key in own.keys() - wanted]
    for (name, english, _), entry in own.items():
        forms = [text for field, text in entry.items() if field.startswith("msgstr")]
        if not all(forms) or "fuzzy" in entry["#,"]:
            faults.append(f"{name} is not translated")
        elif any(holes(form) != holes(english) for form in forms):
            faults.append(f"{name} has other arguments")
    return sorted(faults)


@pytest.fixture(scope="module")
def template():
    """As the code and the packs are now."""
    command = [sys.executable, ROOT / "scripts/messages.py", "--print", "--program", PROGRAM]
    return entries(subprocess.check_output(command, encoding="utf-8"))


def repair(formula, *flags, language="excel", **options):
    done = lastmile("repair", "--no-models", "--json", "-l", language, *flags, formula, **options)
    return json.loads(done.stdout)


def fault(*arguments, **options):
    return repair(*arguments, **options)["diagnostics"][0]["message"]


def translation(tongue, name):
    catalog = entries((MESSAGES / f"{tongue}.po").read_text("utf-8"))
    return next(entry for entry in catalog if entry.get("msgctxt") == name)


def test_the_template_is_up_to_date(template):
    written = entries((MESSAGES / "template.pot").read_text("utf-8"))
    assert set(map(key_of, written)) == set(map(key_of, template)), "run scripts/messages.py"


def test_an_id_has_one_english(template):
    counts = collections.Counter(entry["msgctxt"] for entry in template[1:])
    assert [name for name, count in counts.items() if count > 1] == []


@pytest.mark.parametrize("path", CATALOGS, ids=lambda path: path.name)
def test_a_catalog_has_every_message_and_argument(path, template):
    assert faults_of(entries(path.read_text("utf-8")), template) == []


def test_a_lost_message_or_argument_is_noticed(template):
    catalog = entries((MESSAGES / "de.po").read_text("utf-8"))
    by_id = {entry.get("msgctxt"): entry for entry in catalog}
    catalog.remove(by_id["empty-formula"])
    by_id["unclosed-call"]["msgstr"] = "Der Aufruf ist offen"
    by_id["edit.add"]["#,"] = "fuzzy"
    catalog.append({"msgctxt": "gone", "msgid": "Gone", "msgstr": "Weg", "#,": ""})
    assert faults_of(catalog, template) == [
        "edit.add is not translated",
        "empty-formula is missing",
        "gone is stale",
        "unclosed-call has other arguments",
    ]


@pytest.mark.parametrize("tongue", SHIPPED)
def test_gettext_accepts_a_catalog_that_says_who_translated_it(tongue, tmp_path):
    path = MESSAGES / f"{tongue}.po"
    subprocess.run(["msgfmt", "--check", "-o", tmp_path / "out.mo", path], check=True)
    subprocess.run(["msgcmp", path, MESSAGES / "template.pot"], check=True)
    assert "model-translated" in entries(path.read_text("utf-8"))[0]["msgstr"]


@pytest.mark.parametrize("tongue", SHIPPED)
def test_a_request_chooses_the_tongue(server, tongue):
    answer = server.repair("=ROUND(A1,2", message_locale=tongue)
    told = {
        "unclosed-call": answer.diagnostics[0],
        "edit.close-call": answer.candidates[0].edits[0],
    }
    for name, each in told.items():
        assert (each.message_id, dict(each.arguments)) == (name, {"function": "ROUND"})
        assert each.message == translation(tongue, name)["msgstr"].format(function="ROUND")


def test_a_phrase_is_translated_in_its_plural_form():
    arity = translation("de", "arity.exact")
    for formula, form, count in (("=ABS(1,2,3)", 0, 1), ("=MOD(1,2,3,4)", 1, 2)):
        told = repair(formula, "--message-locale", "de")["diagnostics"][0]
        assert told["arguments"]["arity"] == arity[f"msgstr[{form}]"].format(count=count)
        assert told["arguments"]["arity"] in told["message"]


def test_english_is_the_default_and_a_region_finds_its_tongue():
    english = "The call to SUM is not closed"
    german = translation("de", "unclosed-call")["msgstr"].format(function="SUM")
    for tag in ("de-AT", "DE", "de_DE.UTF-8", "de-Latn-CH-1996"):
        assert fault("=SUM(A1", "--message-locale", tag) == german
    for tag in ("", "en-GB", "tlh", "../messages/de", "x" * 5000):
        assert fault("=SUM(A1", "--message-locale", tag) == english
    assert fault("=SUM(A1", env=os.environ | {"LASTMILE_MESSAGE_LOCALE": "de"}) == german
    assert fault("=SUM(A1", env=os.environ | {"LANG": "de_DE.UTF-8"}) == english
    assert fault("=SUMME(A1", "--locale", "de-DE") == "The call to SUMME is not closed"


def test_functions_follow_the_locale_in_any_tongue():
    flags = ("--check", "--locale", "de-DE", "--message-locale", "ja")
    edit = repair('=WENN(SUCHEN("a";K1)>0;1;0)', *flags)["findings"][0]["fixes"][0]["edits"][0]
    assert edit["arguments"] == {"ISNUMBER": "ISTZAHL"}
    japanese = translation("ja", edit["messageId"])["msgstr"]
    assert edit["message"] == japanese.format(ISNUMBER="ISTZAHL")


def test_what_values_show_is_in_the_authors_words(tmp_path):
    context = tmp_path / "context.json"
    context.write_text(json.dumps({"cells": [{"address": "A2", "number": 0}]}))
    answer = repair("=1,5/SUMME(A2;A2)", "--check", "--locale", "de-DE", "--context", context)
    assert "SUMME(A2;A2)" in answer["findings"][0]["message"]


def test_a_terminal_is_told_in_the_tongue():
    shown = on_terminal("repair", "-l", "excel", "--message-locale", "es", "=1+2", status=0)
    assert translation("es", "repair.valid")["msgstr"] in shown


POLISH = r"""msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 "
"|| n%100>=20) ? 1 : 2);\n"
"X-Lastmile-Format: 1\n"

#, fuzzy
#~ msgid "Old"
#~ msgstr "Stary"

msgctxt "recipe.rule.and"
msgid "Add with +"
msgstr ""
"Dodaj "
"przez \"+\""

msgctxt "arity.exact"
msgid "{count} argument"
msgid_plural "{count} arguments"
msgstr[0] "{count} argument"
msgstr[1] "{count} argumenty"
msgstr[2] "{count} argumentów"
"""


def in_recipe(recipe, formula, tongue="pl"):
    return repair(formula, "--add-languages", recipe, "--message-locale", tongue, language="recipe")


def advice_in(recipe, tongue="pl"):
    return in_recipe(recipe, "milk and eggs", tongue)["candidates"][0]["edits"][0]["message"]


def write_catalog(recipe, text, encoding="utf-8"):
    (recipe / "messages").mkdir(exist_ok=True)
    (recipe / "messages/pl.po").write_bytes(text.encode(encoding))


def test_a_pack_brings_catalogs_of_its_own(recipe):
    listed = entries(lastmile("lang", "messages", recipe).stdout)
    assert [key_of(entry) for entry in listed[1:]] == [("recipe.rule.and", "Add with +", None)]
    assert advice_in(recipe, "de") == "Add with +"
    write_catalog(recipe, POLISH.replace("\n", "\r\n"), "utf-8-sig")
    assert advice_in(recipe) == 'Dodaj przez "+"'
    told = in_recipe(recipe, "scale(1, 2, 3, 4)")["diagnostics"][0]
    assert told["message"].startswith("scale takes 2 argumenty")
    assert lastmile("lang", "check", recipe).returncode == 0


def test_a_catalog_that_gettext_rewrote_still_works(recipe):
    shutil.copytree(MESSAGES, recipe / "messages")
    narrow = recipe / "messages/pl.po"
    subprocess.run(["msgcat", "--width=20", "-s", "-o", narrow, MESSAGES / "ja.po"], check=True)
    assert in_recipe(recipe, "scale(1", "pl") == in_recipe(recipe, "scale(1", "ja")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('msgctxt "recipe', '#, fuzzy\nmsgctxt "recipe'),
        ("Dodaj ", "Dodaj {what}"),
        ("Add with +", "Add with plus"),
        ('"Dodaj "\n"przez \\"+\\""\n', ""),
    ],
)
def test_an_unfit_entry_gives_english(recipe, old, new):
    write_catalog(recipe, POLISH.replace(old, new))
    assert advice_in(recipe) == "Add with +"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Format: 1", "Format: 2", "catalog format 2 needs a newer lastmile"),
        ('"Dodaj "', '"Dodaj ', "pl.po:15: expected msgctxt"),
        ("n==1 ?", "n=?", "Plural-Forms cannot be read"),
    ],
)
def test_a_broken_catalog_gives_english_and_fails_the_packs_check(recipe, old, new, cause):
    write_catalog(recipe, POLISH.replace(old, new))
    assert advice_in(recipe) == "Add with +"
    done = lastmile("lang", "check", recipe)
    assert done.returncode == 1
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("accepted", "asked", "tongue"),
    [
        ("fr, de;q=0.8, en;q=0.5", "", "de"),
        ("en, de;q=0.8", "", ""),
        ("de", "ja", "ja"),
        ("de", "en", ""),
    ],
)
def test_accept_language_counts_where_a_request_names_no_tongue(server, accepted, asked, tongue):
    wanted = server.repair("=ABS(1", message_locale=tongue).diagnostics[0].message
    single = {"language": "excel", "formula": "=ABS(1", "messageLocale": asked}
    files = {"files": [{"name": "a.csv", "content": "PUFCUygx"}], "messageLocale": asked}
    for route, body in (
        ("repair", single),
        ("repair:batch", {"requests": [single]}),
        ("files:check", files),
    ):
        assert wanted in server.http(f"/v1/{route}", body, {"Accept-Language": accepted}).text
    request = api.RepairRequest(language="excel", formula="=ABS(1", message_locale=asked)
    reply = server.method("Repair")(request, metadata=[("accept-language", accepted)])
    assert reply.diagnostics[0].message == wanted


@pytest.mark.parametrize("form", ["sarif", "html"])
def test_the_reports_for_pages_are_translated(form):
    done = lastmile(
        "check", "--format", form, "--message-locale", "de", ROOT / "examples/budget.xlsx"
    )
    assert "Der Aufruf von AND ist nicht geschlossen" in done.stdout
    assert "stops one cell short, and leaves out D5" not in done.stdout
