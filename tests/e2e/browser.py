"""Headless Chromium, and the playground in it. SCREENSHOTS names a folder to keep pictures in."""

import os

from harness import eventually
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys


def chromium():
    options = webdriver.ChromeOptions()
    for flag in ("headless=new", "no-sandbox", "disable-dev-shm-usage", "no-proxy-server"):
        options.add_argument(f"--{flag}")
    # Nothing but loopback can be reached, so the page cannot lean on an outside asset.
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    return webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)


class Page:
    def __init__(self, browser, url, status="#status"):
        self.browser = browser
        browser.get("about:blank")
        browser.get(url)
        eventually(lambda: self.find(status).text)

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.browser.execute_script(script, selector)

    def type(self, text, selector="#formula"):
        self.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text)

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def cells(self, selector):
        """The addresses of the sheet's cells that match."""
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.dataset.cell)"
        return self.browser.execute_script(script, f"td{selector}")

    def drop(self, *paths):
        """Drops files and folders on the page, and gives what it says of them."""
        self.browser.execute_script("document.getElementById('file-status').textContent = ''")
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        for step in ("dragEnter", "dragOver", "drop"):
            event = {"type": step, "x": 100, "y": 30, "data": data}
            self.browser.execute_cdp_cmd("Input.dispatchDragEvent", event)
        return self.verdict()

    def verdict(self):
        eventually(lambda: self.find("#file-status").text not in ("", "Checking…"))
        return self.find("#file-status").text

    def download(self, path):
        """Asks for the fixed file, which must be saved as `path`."""
        path.parent.mkdir(exist_ok=True)
        behaviour = {"behavior": "allow", "downloadPath": str(path.parent)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        self.find("#download").click()
        eventually(lambda: path.exists() and path.stat().st_size)
        return path

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def keep_picture(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            self.browser.save_screenshot(f"{folder}/{name}.png")
