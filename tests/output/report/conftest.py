"""A headless browser that opens files only, and a run to report on."""

import pytest

from browsers import chromium
from prodsynth import api
from prodsynth.demo.sample import make_sample, write_sample


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser):
    """Opens a report. The test fails if the page requests anything, logs an error or opens a dialog."""
    context = browser.new_context(offline=True)
    context.set_default_timeout(15_000)
    opened, requests, complaints = set(), [], []
    context.on("request", lambda request: requests.append(request.url))

    def open_report(path, view="overview", width=1280):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", lambda dialog: (complaints.append(dialog.type), dialog.dismiss()))
        opened.add(path.as_uri())
        page.goto(f"{path.as_uri()}#{view}")
        page.locator("h1").wait_for(state="attached")
        return page

    yield open_report
    context.close()
    assert {url.partition("#")[0] for url in requests} == opened
    assert complaints == []


@pytest.fixture(scope="session")
def sample_inputs(tmp_path_factory):
    files = write_sample(make_sample(), tmp_path_factory.mktemp("sample"))
    return {"catalog": files.catalog, "matches": files.matches, "feeds": files.feeds}


@pytest.fixture(scope="session")
def sample_run(sample_inputs, tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    return api.run(**sample_inputs, out=out), out / "report.html"
