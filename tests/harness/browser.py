"""Debian's Chromium, without a screen and without any network but loopback."""

import shutil
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from harness.processes import PATIENCE_SECONDS, wait_until

SWITCHES = (
    "--headless=new",
    "--no-sandbox",  # Containers seldom allow its sandbox.
    "--disable-dev-shm-usage",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


class Browser:
    def __init__(self) -> None:
        driver = shutil.which("chromedriver")
        assert driver, "install chromium and chromium-driver"
        options = webdriver.ChromeOptions()
        for switch in SWITCHES:
            options.add_argument(switch)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        options.ignore_local_proxy_environment_variables()
        self.driver = webdriver.Chrome(service=Service(driver), options=options)
        self.driver.set_page_load_timeout(PATIENCE_SECONDS)

    def __enter__(self) -> "Browser":
        return self

    def __exit__(self, *_: object) -> None:
        self.driver.quit()

    def open(self, url: str, width: int = 1280, height: int = 800, scheme: str = "light") -> None:
        self.driver.get("about:blank")
        self.complaints()
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        media = {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", media)
        self.driver.get(url)

    def evaluate(self, expression: str, *arguments: object) -> Any:
        return self.driver.execute_script(f"return {expression}", *arguments)

    def find(self, selector: str) -> Any:
        return self.driver.find_element("css selector", selector)

    def texts(self, selector: str) -> list[str]:
        """Of the elements that are shown, read in one step so that no update comes between."""
        found = self.evaluate(
            "[...document.querySelectorAll(arguments[0])]"
            ".filter(e => e.checkVisibility()).map(e => e.innerText)",
            selector,
        )
        return [" ".join(text.split()) for text in found]

    def await_text(self, selector: str, part: str) -> None:
        wait_until(lambda: any(part in t for t in self.texts(selector)), f"{part!r} in {selector}")

    def scrolls_sideways(self) -> bool:
        root = "document.documentElement"
        return bool(self.evaluate(f"{root}.scrollWidth > {root}.clientWidth"))

    def complaints(self) -> list[str]:
        """The console's new lines: errors of scripts, failed loads and breaches of policy."""
        return [entry["message"] for entry in self.driver.get_log("browser")]
