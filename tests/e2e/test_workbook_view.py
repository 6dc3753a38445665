"""A checked file as the playground and `check --format html` draw it, in headless Chromium."""

import base64
import json
import shutil

import openpyxl
import pytest
from browser import Page
from harness import ROOT, check, eventually, lastmile
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from sheets import write_sheet

ORDERS = ROOT / "examples/orders.xlsx"
BUDGET = ROOT / "examples/budget.xlsx"
OPEN = '.problem:has([aria-expanded="true"])'


@pytest.fixture
def page(browser, server):
    page = Page(browser, f"http://{server.ports['http']}/")
    page.resize(1280, 720)
    return page


@pytest.fixture
def report(browser, tmp_path):
    """Opens what `check --format html` writes."""

    def open_report(*arguments):
        (tmp_path / "report.html").write_text(lastmile("check", "--format=html", *arguments).stdout)
        return Page(browser, (tmp_path / "report.html").as_uri(), "#file-status")

    return open_report


@pytest.fixture(params=["dropped", "written"])
def view(request, report):
    """Shows a file in each of the two ways."""

    def drop(path):
        page = request.getfixturevalue("page")
        page.drop(path)
        return page

    return drop if request.param == "dropped" else report


def viewed(server, path, **settings):
    file = {"name": path.name, "content": base64.b64encode(path.read_bytes()).decode()}
    request = {"files": [file], "view": True, **settings}
    return json.loads(server.http("/v1/files:check", request).text)


def steps_of(problem):
    return [(step["source"], step["target"]) for step in problem["view"]["steps"]]


def test_a_cause_has_its_path_and_its_fixes(view):
    page = view(ORDERS)
    assert page.verdict() == "Found 0 errors and 1 warning in 1 file."
    assert page.cells(".cause") == ["A4"]
    assert page.cells(".chosen.warning") == ["C4"]
    assert page.cells(".spoiled") == ["D4", "D5"]
    assert len(page.texts(".arrow")) == 3
    assert page.texts('[data-cell="D5"]') == ["#N/A (spoiled)"]
    assert page.texts(".fix .before") == ["=VLOOKUP(A4,Prices!$A$2:$B$4,2,FALSE)", '"Washer "']
    assert page.texts(".fix .after") == ["=VLOOKUP(TRIM(A4),Prices!$A$2:$B$4,2,FALSE)", '"Washer"']
    assert page.texts(".fix ins") == ["TRIM(", ")"]
    assert page.texts(".outcome") == ["#N/A becomes 0.05; mends 3 cells"] * 2
    assert page.texts(".verdict") == ["Not safe · 80% sure", "Changes the data"]
    assert page.browser.get_log("browser") == []
    page.keep_picture("workbook")
    page.resize(340, 700)
    assert page.find("html").get_property("scrollWidth") <= 340


def test_text_that_looks_like_markup_stays_text(view, tmp_path):
    markup = "</script><!--<img src=x onerror=document.title=1>"
    sheet = "<img src=x onerror=f()>'&lt;!"
    cells = {"A1": markup, "B1": "=A1*2", "C1": "=B1+1", "A2": f'=LEN("{markup}"'}
    path = tmp_path / "<img src=x onerror=f()>&amp;.xlsx"
    page = view(write_sheet(path, cells, lambda book: setattr(book.active, "title", sheet)))
    assert page.texts('[data-cell="A1"] div') == [markup]
    assert page.texts('[role="tab"] bdi') == [sheet]
    assert page.texts("h2")[0].endswith(path.name)
    assert page.texts(".fix .after") == [f'=LEN("{markup}")']
    page.find('[data-cell="B1"]').click()
    assert (page.cells(".cause"), page.cells(".spoiled")) == (["A1"], ["C1"])
    assert page.texts("img") == []
    assert page.browser.title.startswith("lastmile")
    assert page.browser.get_log("browser") == []


def test_a_path_crosses_sheets_and_the_keyboard_follows_it(report, tmp_path):
    def add_data(book):
        book.create_sheet("My data")["B2"] = "ten"

    cells = {"A1": "=SUM(1", "A2": "='My data'!B2*2", "A3": "=A2+1"}
    page = report(write_sheet(tmp_path / "a.xlsx", cells, add_data))
    assert page.cells(".chosen") == ["A1"]
    page.find('[role="tab"]').send_keys(Keys.TAB)
    page.press(Keys.DOWN)
    assert page.texts(".formula-bar code") == [cells["A2"]]
    page.press(Keys.ENTER)
    assert page.texts(f"{OPEN} .place") == ["S!A2"]
    assert page.texts(".arrows text") == ["'My data'!B2"]
    page.keep_picture("across-sheets")
    page.find(".path .cause").send_keys(Keys.ENTER)
    assert page.texts('[aria-selected="true"]') == ["My data"]
    assert page.cells(".cause") == ["B2"]
    page.find('[aria-selected="true"]').send_keys(Keys.LEFT)
    assert page.cells(".spoiled") == ["A3"]


def test_the_download_has_only_the_fixes_that_were_asked_for(page, tmp_path):
    page.drop(BUDGET)
    assert page.find("#download").text == "Download with 2 safe fixes"
    safe = page.download(tmp_path / "safe/budget.xlsx")
    assert [problem["code"] for problem in check(safe)] == ["short-sum"]
    page.find("#unsafe-fixes").click()
    assert check(page.download(tmp_path / "all/budget.xlsx")) == []
    assert "=SUM(D2:D5)" in page.texts(".changes .after")


def test_the_example_is_mended_in_its_data_on_request(page, tmp_path):
    page.find("#example-file").click()
    page.verdict()
    assert not page.find("#download").is_enabled()
    page.find("#data-fixes").click()
    fixed = openpyxl.load_workbook(page.download(tmp_path / "orders.xlsx"))
    assert fixed["Orders"]["A4"].value == "Washer"
    page.find("#close-files").click()
    assert page.find("#formula").is_displayed() and page.texts("td") == []


def test_a_dropped_folder_is_checked_as_one_app(page):
    problems = check(ROOT / "examples/Tasks")
    page.drop(ROOT / "examples/Tasks")
    assert page.texts(".message") == [problem["message"] for problem in problems]
    assert "Put = before it" in page.texts(".fix-heading strong")
    assert page.texts("table") == []
    page.keep_picture("app")


def test_an_old_workbook_in_a_dropped_folder_is_named(page, tmp_path):
    (tmp_path / "books").mkdir()
    write_sheet(tmp_path / "books/clean.xlsx", {"A1": "=1+1"})
    (tmp_path / "books/old.xls").write_bytes(b"old")
    assert "1 file could not be checked" in page.drop(tmp_path / "books")
    assert "old.xls" in page.find(".unread").text


def test_a_csv_file_is_read_in_the_chosen_locale(page, tmp_path):
    (tmp_path / "a.csv").write_text('a;"=SUMME(A1;2)"\nb;"=WENN(A2;1;2)"\n')
    assert page.drop(tmp_path / "a.csv").startswith("Found 2 errors")
    Select(page.find("#csv-locale")).select_by_visible_text("de")
    eventually(lambda: page.find("#file-status").text == "Found no problems in 1 file.")
    (tmp_path / "b.csv").write_text("=SUM(A1:A2)\n")
    assert page.drop(tmp_path / "b.csv") == "Found no problems in 1 file."
    assert page.find("#csv-locale").get_attribute("value") == ""


def test_a_file_that_cannot_be_read_costs_no_other(page, tmp_path):
    (tmp_path / "cut.xlsx").write_bytes(ORDERS.read_bytes()[:900])
    assert page.drop(tmp_path / "cut.xlsx", ORDERS) == (
        "Found 0 errors and 1 warning in 1 file. 1 file could not be checked or fixed."
    )
    assert "cut.xlsx: the file is damaged" in page.find(".unread").text
    assert page.drop(tmp_path / "cut.xlsx") == "No file could be checked."
    (tmp_path / "empty").mkdir()
    assert "no workbook" in page.drop(tmp_path / "empty")


def test_a_server_with_tokens_checks_the_file_once_it_has_one(browser, serve, tmp_path):
    (tmp_path / "tokens").write_text("sesame")
    server = serve("--no-models", "--token-file", tmp_path / "tokens")
    page = Page(browser, f"http://{server.ports['http']}/")
    assert page.drop(ORDERS) == "Enter a valid access token"
    page.find("#token").send_keys("sesame", Keys.ENTER)
    eventually(lambda: page.cells(".cause") == ["A4"])


def test_the_report_asks_for_nothing_and_keeps_the_exit_status(report, tmp_path):
    assert lastmile("check", "--format=html", BUDGET).returncode == 1
    page = report("--fix", shutil.copy(BUDGET, tmp_path), tmp_path / "missing.xlsx")
    assert page.browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert page.verdict() == (
        "Found 2 errors and 1 warning in 1 file. 1 file could not be checked or fixed."
    )
    assert page.find(".changes summary").text.startswith("Made 2 changes, leaving 0 errors and 1 w")
    assert page.find(".unread").text.count("missing.xlsx") == 1


def test_the_report_leaves_out_what_a_baseline_knows(report, tmp_path):
    known = tmp_path / "known.json"
    lastmile("check", "--select=unclosed-call", "--write-baseline", known, BUDGET)
    page = report("--baseline", known, BUDGET)
    assert page.texts(".place") == ["Budget!F3", "Budget!D6"]
    assert (page.cells(".error"), page.cells(".warning")) == (["F3"], ["D6"])


def test_a_large_sheet_is_shown_around_its_problem(server, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Count", "Double"])
    for row in range(2, 20_001):
        book.active.append(["many" if row == 9000 else row, f"=A{row}*2"])
    book.active["CZ15000"] = "=SUM(B2:B20000)"
    book.save(tmp_path / "large.xlsx")
    answer = viewed(server, tmp_path / "large.xlsx")
    [problem], [sheet] = answer["problems"], answer["sheets"]
    assert steps_of(problem) == [("Sheet!A9000", "Sheet!B9000"), ("Sheet!B9000", "Sheet!CZ15000")]
    assert sheet["rows"] == [*range(1, 5), *range(8997, 9004), *range(14997, 15004), 20_000]
    assert sheet["columns"] == [*range(1, 6), *range(101, 105)]
    assert {"row": 9001, "column": 2, "value": "18002", "formula": "=A9001*2"} in sheet["cells"]


def test_a_view_has_a_bound_however_many_the_problems(server, report, tmp_path):
    cells = {f"A{row * 9}": f"=ABS({row}" for row in range(1, 401)} | {"B1": "long " * 5000}
    path = write_sheet(tmp_path / "many.xlsx", cells)
    answer = viewed(server, path)
    assert len(answer["problems"]) == 400 and len(answer["sheets"][0]["rows"]) == 300
    assert answer["sheets"][0]["cells"][0]["value"] == '"' + "long " * 20 + '…"'
    page = report(path)
    while page.find(".problems > button").is_displayed():
        page.find(".problems > button").click()
    page.find(".problem:nth-last-child(2) button").click()
    assert "S!A3591 is not drawn" in page.find(".legend").text


def test_a_path_goes_on_through_a_name(server, tmp_path):
    def add_name(book):
        book.create_named_range("Rate", book.active, "$A$1")

    cells = {"A1": "=A2*2", "A2": "ten", "B1": "=Rate*2", "C1": "=B1+1"}
    [problem] = viewed(server, write_sheet(tmp_path / "a.xlsx", cells, add_name))["problems"]
    assert steps_of(problem) == [("S!A2", "S!A1"), ("S!A1", "S!B1"), ("S!B1", "S!C1")]


def test_without_values_a_cell_has_only_its_formula(server):
    [sheet] = viewed(server, BUDGET, noValues=True)["sheets"]
    assert {"row": 2, "column": 4, "value": "", "formula": "=B2*C2"} in sheet["cells"]
    plain = viewed(server, BUDGET, view=False)
    assert plain["sheets"] == [] and "view" not in plain["problems"][0]
