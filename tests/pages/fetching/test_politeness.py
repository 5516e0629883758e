import time
from email.utils import formatdate

import pytest
from msgspec.structs import replace

from prodsynth.errors import InputError
from prodsynth.pages.fetching import retries
from prodsynth.pages.fetching.browsing import retry_after
from prodsynth.pages.fetching.fetch import visit_pages
from prodsynth.pages.fetching.pacing import Pacer
from prodsynth.settings import FetchSettings, parse_settings
from shops import DROP, PAGE, scripted_shop

SETTINGS = FetchSettings(requests_per_second=1000, allow_private_hosts=True, user_agent="catalogbot/2 (+mail us)")


@pytest.fixture
def shop(monkeypatch):
    monkeypatch.setattr(retries, "BACKOFF_SECONDS", 0)
    with scripted_shop() as server:
        server.waits = []
        yield server


def visit(shop, *paths, earlier=()):
    """The pacer's clock moves only while it sleeps."""
    pacer = Pacer(1000, clock=lambda: 100 + sum(shop.waits), sleep=shop.waits.append)
    urls = [shop.url + path for path in paths]
    found = {each.url: each for each in visit_pages(urls, SETTINGS, {old.url: old for old in earlier}, pacer=pacer)}
    return [found[url] for url in urls]


def robots(shop, text):
    shop.scripts["/robots.txt"] = [(200, {}, text.encode())]


@pytest.mark.parametrize(
    ("rules", "allowed"),
    [
        ("User-agent: *\nDisallow: /p", False),
        ("\ufeffuser-agent: *\r\ndisallow: /*.html$", False),
        ("User-agent: *\nDisallow: /p\nAllow: /p/1", True),
        ("User-agent: *\nDisallow: /\n\nUser-agent: CatalogBot\nAllow: /", True),
        ("User-agent: mail\nDisallow: /", True),
        ("<html>Not a robots file</html>", True),
    ],
)
def test_robots_rules(shop, rules, allowed):
    robots(shop, rules)
    [found] = visit(shop, "/p/1.html")
    assert found.problem == (None if allowed else "robots.txt disallows it")
    assert shop.paths == ["/robots.txt", "/p/1.html"][: 1 + allowed]
    assert {headers["User-Agent"] for headers in shop.headers} == {SETTINGS.user_agent}


def test_robots_rules_hold_for_a_redirect(shop):
    robots(shop, "User-agent: *\nDisallow: /private")
    shop.scripts["/a"] = [(302, {"Location": "/private"}, b"")]
    assert visit(shop, "/a")[0].problem == "robots.txt disallows it"
    assert "/private" not in shop.paths


@pytest.mark.parametrize(("status", "problem"), [(403, None), (500, "robots.txt could not be read: HTTP 500")])
def test_a_missing_robots_file_allows_all_and_an_unreachable_one_nothing(shop, status, problem):
    shop.scripts["/robots.txt"] = [(status, {}, b"User-agent: *\nDisallow: /")]
    assert visit(shop, "/a")[0].problem == problem
    assert ("/a" in shop.paths) == (problem is None)


def test_crawl_delay_sets_the_pace(shop):
    robots(shop, "User-agent: *\nCrawl-delay: 7")
    visit(shop, "/a", "/b", "/c")
    assert shop.waits[-2:] == pytest.approx([7, 7])


@pytest.mark.parametrize("fault", [DROP, (503, {}, b""), (429, {}, b"")])
def test_passing_faults_are_retried(shop, fault):
    paths = [f"/{number}" for number in range(20)]
    shop.scripts = {path: [fault, fault, PAGE] for path in paths}
    assert [found.page.title for found in visit(shop, *paths)] == ["Kettle"] * 20


@pytest.mark.parametrize(("status", "requests"), [(404, 1), (503, 3)])
def test_attempts_are_limited(shop, status, requests):
    shop.scripts["/a"] = [(status, {}, b"")]
    assert visit(shop, "/a")[0].problem == f"HTTP {status}"
    assert shop.paths.count("/a") == requests


def test_a_host_that_is_down_is_left_alone(shop):
    shop.scripts = {f"/{number}": [(500, {}, b"")] for number in range(200)}
    assert all("HTTP 500" in found.problem for found in visit(shop, *shop.scripts))
    assert len(shop.paths) < 50


def test_a_short_retry_after_is_waited_for(shop):
    shop.scripts["/a"] = [(429, {"Retry-After": "5"}, b""), PAGE]
    assert visit(shop, "/a")[0].page
    assert max(shop.waits) == pytest.approx(5)


def test_a_long_retry_after_postpones_the_hosts_pages(shop):
    shop.scripts["/a"] = [(503, {"Retry-After": "3600"}, b""), PAGE]
    assert [found.retry_at for found in visit(shop, "/a", "/b")] == pytest.approx([3700, 3700], abs=1)
    assert shop.paths == ["/robots.txt", "/a"] and sum(shop.waits) < 1


def test_forms_of_retry_after():
    assert retry_after(formatdate(time.time() + 3600, usegmt=True)) == pytest.approx(3600, abs=60)
    assert [retry_after(text) for text in ("12", "soon", "-3", "", "9" * 400)] == [12, 0, 0, 0, 86400]


def test_a_stale_page_is_revalidated(shop):
    modified = "Tue, 01 Sep 2026 10:00:00 GMT"
    shop.scripts["/a"] = [(200, {"ETag": '"v1"', "Last-Modified": modified}, PAGE[2]), (304, {}, b"")]
    [first] = visit(shop, "/a")
    [second] = visit(shop, "/a", earlier=[replace(first, fresh_until=1.0)])
    assert (shop.headers[-1]["If-None-Match"], shop.headers[-1]["If-Modified-Since"]) == ('"v1"', modified)
    assert second.page == first.page and second.fresh_until >= first.fresh_until


@pytest.mark.parametrize(("status", "kept"), [(503, True), (404, False)])
def test_a_stored_page_outlasts_an_outage_but_not_its_removal(shop, status, kept):
    shop.scripts["/a"] = [PAGE, (status, {}, b"")]
    [first] = visit(shop, "/a")
    [second] = visit(shop, "/a", earlier=[replace(first, fresh_until=1.0)])
    assert (second.page, second.problem) == (first.page if kept else None, f"HTTP {status}")


def test_a_user_agent_is_one_line():
    with pytest.raises(InputError, match="user_agent"):
        parse_settings(b'[fetch]\nuser_agent = "bot\\nCookie: 1"', "settings.toml")
