"""A headless browser that can reach loopback only."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

BROWSERS = ("chromium", "chromium-browser", "google-chrome")  # .ci/run looks for the same


@contextmanager
def chromium():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        pytest.skip("no browser is installed, so the page was not tested in one: apt-get install chromium")
    with sync_playwright() as playwright:
        # No name resolves, so not even the browser's own services reach the network.
        browser = playwright.chromium.launch(
            executable_path=executable, args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        )
        yield browser
        browser.close()
