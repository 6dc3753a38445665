"""The playground in headless Chromium. SCREENSHOTS names a folder to keep pictures in."""

import os

import pytest
from harness import eventually
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select


class Page:
    def __init__(self, browser, server):
        self.browser = browser
        browser.get(f"http://{server.ports['http']}/")
        eventually(lambda: self.texts("#example option, #status.bad"))

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.browser.execute_script(script, selector)

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def keep_picture(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            self.browser.save_screenshot(f"{folder}/{name}.png")


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    for flag in ("headless=new", "no-sandbox", "disable-dev-shm-usage", "no-proxy-server"):
        options.add_argument(f"--{flag}")
    # Nothing but loopback can be reached, so the page cannot lean on an outside asset.
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as chrome:
        yield chrome


@pytest.fixture
def page(browser, server):
    return Page(browser, server)


def test_typing_shows_the_fault_and_its_repairs_and_the_keyboard_applies_one(page):
    page.resize(900, 640)
    page.find("#formula").send_keys('=IF(AND(K2>0,K3>0,"both","not")')
    eventually(lambda: page.texts("#marks mark") == ["IF("])
    assert page.texts("li:first-child ins") == [")"]
    assert page.texts("li:first-child .reasons") == ["Close the call to AND"]
    assert "% likely" in page.find(".confidence").text
    assert " ms)" in page.find("#status").text
    page.keep_picture("playground")
    page.press(Keys.TAB)
    page.press(Keys.ENTER)
    eventually(lambda: "valid" in page.find("#status").text)
    assert page.find("#formula").get_property("value") == '=IF(AND(K2>0,K3>0),"both","not")'
    assert page.browser.get_log("browser") == []


def test_every_example_has_a_repair_that_fits_a_narrow_screen(page):
    page.resize(340, 760)
    for language in ("sheets", "powerfx", "excel"):
        Select(page.find("#language")).select_by_value(language)
        for index in range(1, len(page.texts("#example option"))):
            Select(page.find("#example")).select_by_index(index)
            eventually(lambda: page.texts("#repairs li"))
            assert page.find("html").get_property("scrollWidth") <= 340
    page.keep_picture("narrow")


def test_html_in_a_formula_stays_text_and_is_copied_whole(page):
    formula = '=LEN("<img src=x><b>bold</b>"'
    page.find("#formula").send_keys(formula)
    eventually(lambda: page.texts("li:first-child code") == [formula + ")"])
    assert page.texts("img, b") == []
    page.find(".copy").click()
    eventually(lambda: page.find(".copy").text == "Copied")
    page.find("#formula").send_keys(Keys.CONTROL, "av")
    assert page.find("#formula").get_property("value") == formula + ")"


def test_a_server_with_tokens_asks_for_one(browser, serve, tmp_path):
    (tmp_path / "tokens").write_text("sesame")
    page = Page(browser, serve("--no-models", "--token-file", tmp_path / "tokens"))
    page.find("#formula").send_keys("=ABS(1")
    page.find("#token").send_keys("sesame", Keys.ENTER)
    eventually(lambda: page.texts("li:first-child code") == ["=ABS(1)"])
