"""A real dashboard on loopback, and a real browser to use it with."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest

ROOT = Path(__file__).resolve().parent.parent
CHROMIUM_FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    # WebGL is emulated for the map. Drawing whole pages that way would be slow.
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
]


def missing(what):
    """Skip for want of something on a developer's machine; in CI that is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def dashboard(env=None, command=(sys.executable, "-m", "fishmodels"), cwd=ROOT):
    """Serve the dashboard and give its address. A traceback in its log is a failure."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    environment = {**os.environ, "FISHMODELS_DOWNLOAD_URL": "off", **(env or {})}
    with tempfile.TemporaryFile("w+") as log:
        arguments = [*command, "--no-browser", "--port", str(port)]
        server = subprocess.Popen(arguments, cwd=cwd, env=environment, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 300
            while server.poll() is None and time.monotonic() < deadline and not healthy(url):
                time.sleep(0.2)
            assert healthy(url), "The dashboard did not start"
            yield url
        finally:
            server.kill()
            server.wait()
            log.seek(0)
            print(text := log.read())
        assert "A page failed" not in text and "Uncaught app" not in text, text


def healthy(url):
    try:
        return httpx.get(f"{url}/_stcore/health", trust_env=False).is_success
    except httpx.TransportError:
        return False


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
    if not path:
        missing("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


class User:
    """One visitor, with a browser profile of their own."""

    def __init__(self, browser, url, width=1440, height=1000):
        self.url = url
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, reduced_motion="reduce"
        )
        self.context.set_default_timeout(45_000)
        self.page = self.context.new_page()
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.main = self.page.get_by_test_id("stMain")
        self.other_hosts = []
        self.context.on("request", self._note)

    def _note(self, request):
        if urlsplit(request.url).hostname not in (None, "127.0.0.1", "localhost"):
            self.other_hosts.append(request.url)

    def visit(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.main.get_by_role("heading").first.wait_for()
        return self.settle()

    def settle(self):
        """Wait until the script has stopped and stayed stopped."""
        self.page.evaluate("window.idleSince = null")
        self.page.wait_for_function(
            """() => {
                const idle = document.querySelector('[data-test-script-state=notRunning]')
                    && !document.querySelector('[data-testid=stSkeleton]');
                window.idleSince = idle ? window.idleSince ?? performance.now() : null;
                return idle && performance.now() - window.idleSince > 500;
            }""",
            polling=25,
        )
        return self

    def go(self, title):
        self.page.get_by_role("link", name=title).first.click()
        return self.settle()

    def choose(self, label, option):
        """Pick an option in a select box or a multiselect."""
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.page.keyboard.press("Escape")
        return self.settle()

    def upload(self, *paths):
        self.sidebar.locator("input[type=file]").set_input_files(list(paths))
        self.page.wait_for_timeout(500)
        return self.settle()

    def text(self, key=None):
        """The visible words of the page, or of the container with that key."""
        place = self.page.locator(f".st-key-{key}") if key else self.main
        return place.inner_text().replace("\u2060", "")

    def traces(self, key):
        """The data that a chart has drawn."""
        return self.page.locator(f".st-key-chart-{key} .js-plotly-plot").evaluate(
            """plot => plot._fullData.map(trace => (
                {name: trace.name, x: Array.from(trace.x), y: Array.from(trace.y)}))"""
        )
