"""The server's playground in headless Chromium."""

import pytest
from browser import Page
from harness import eventually
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select


@pytest.fixture
def page(browser, server):
    return Page(browser, f"http://{server.ports['http']}/")


def test_it_opens_with_an_example_and_the_keyboard_applies_its_repair(page):
    page.resize(900, 640)
    assert page.texts("#repairs li:first-child ins") == [")"]
    assert page.texts("#repairs li:first-child .reasons") == ["Close the call to AND"]
    assert page.texts("#marks mark") == ["AND("]
    assert page.texts("#colours .call") == ["IF", "AND"]
    assert "% likely" in page.find(".confidence").text
    assert " ms" in page.find("#time").text and " ms" not in page.find("#status").text
    page.keep_picture("playground")
    page.find("#formula").send_keys(Keys.TAB)
    page.press(Keys.ENTER)
    eventually(lambda: "valid" in page.find("#status").text)
    assert page.find("#formula").get_property("value") == '=IF(AND(K2>0,K3>0),"both","not")'
    assert page.browser.get_log("browser") == []


def test_every_example_has_a_repair_that_fits_a_narrow_screen(page):
    page.resize(340, 760)
    for language in ("sheets", "dax", "excel", "powerfx"):
        Select(page.find("#language")).select_by_value(language)
        for index in range(1, len(page.texts("#example option"))):
            Select(page.find("#example")).select_by_index(index)
            eventually(lambda: page.texts("li"))
            assert page.find("html").get_property("scrollWidth") <= 340
    page.keep_picture("narrow")


def test_a_valid_formula_shows_its_findings(page):
    page.type("=IF(1<B2<9,1,0)")
    eventually(lambda: page.texts("#findings p.bad"))
    page.keep_picture("findings")
    page.press(Keys.CONTROL, Keys.ENTER)
    eventually(lambda: page.find("#status").text == "This formula is valid.")
    assert page.find("#formula").get_property("value") == "=IF(AND(1<B2,B2<9),1,0)"


def test_a_repair_with_several_edits_is_shown_as_before_and_after(page):
    page.type("=IF(B2≥50,“pass”,“fail”)")
    best = "#repairs li:first-child"
    eventually(lambda: page.texts(f"{best} .after") == ['=IF(B2>=50,"pass","fail")'])
    assert page.texts(f"{best} .before") == ["=IF(B2≥50,“pass”,“fail”)"]
    assert page.texts(f"{best} .before del")[0] == "≥"
    assert page.texts(f"{best} .after ins")[0] == ">="
    assert page.texts(".before ins, .after del") == []
    page.keep_picture("before-after")


def test_unlikely_repairs_are_folded_away(page):
    assert set(page.texts("#unlikely .confidence")) <= {"<1% likely", "1% likely"}
    assert "<1% likely" not in page.texts("#repairs .confidence")
    assert page.texts("#unlikely li") and not page.find("#unlikely").get_property("open")


def test_a_link_carries_the_formula_and_its_context(page):
    page.type("=TaxRaet&1")
    page.find("#context-field summary").click()
    page.type("{", "#context")
    eventually(lambda: "context is not JSON" in page.find("#status").text)
    page.type('{"complete": true, "symbols": [{"name": "TaxRate"}]}', "#context")
    page.find("#share").click()
    opened = Page(page.browser, page.browser.current_url)
    assert "'TaxRaet' is not a known name" in opened.find("#status").text
    assert "?" not in page.browser.current_url


def test_html_in_a_formula_stays_text_and_is_copied_whole(page):
    formula = '=LEN("<img src=x><b>bold</b>"'
    page.type(formula)
    eventually(lambda: page.texts("#repairs li:first-child .after") == [formula + ")"])
    assert page.texts("img, b") == []
    page.find(".copy").click()
    eventually(lambda: page.find(".copy").text == "Copied")
    page.find("#formula").send_keys(Keys.CONTROL, "av")
    assert page.find("#formula").get_property("value") == formula + ")"


def test_a_server_with_tokens_asks_for_one(browser, serve, tmp_path):
    (tmp_path / "tokens").write_text("sesame")
    server = serve("--no-models", "--token-file", tmp_path / "tokens")
    page = Page(browser, f"http://{server.ports['http']}/")
    page.type("=ABS(1")
    page.find("#token").send_keys("sesame", Keys.ENTER)
    eventually(lambda: page.texts("#repairs li:first-child .after") == ["=ABS(1)"])
