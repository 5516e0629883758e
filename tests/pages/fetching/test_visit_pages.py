import gzip
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from msgspec.structs import replace

from prodsynth.pages.fetching import addresses, client, retries
from prodsynth.pages.fetching.addresses import checked_addresses, parse_target
from prodsynth.pages.fetching.fetch import visit_pages
from prodsynth.pages.fetching.pacing import Pacer
from prodsynth.pages.fetching.problems import PageProblem
from prodsynth.settings import FetchSettings

LOCAL = FetchSettings(requests_per_second=1000, allow_private_hosts=True)
PAGE = "<h1>Чайник</h1><li>Body: Steel</li>".encode("cp1251")
ANSWERS = {
    "/page": (200, {"Content-Type": "text/html; charset=windows-1251", "ETag": '"1"'}, PAGE),
    "/packed": (200, {"Content-Encoding": "gzip"}, gzip.compress(PAGE)),
    "/moved": (302, {"Location": "page"}, b""),
    "/loop": (302, {"Location": "/loop"}, b""),
    "/to-ftp": (302, {"Location": "ftp://shop.test/page"}, b""),
    "/to-inside": (302, {"Location": "http://inside.test/page"}, b""),
    "/image": (200, {"Content-Type": "image/png"}, b"x"),
    "/huge": (200, {"Content-Encoding": "gzip"}, gzip.compress(b" " * (client.MAX_PAGE_BYTES + 1))),
    "/short": (200, {"Content-Length": "999", "Connection": "close"}, PAGE),
}
TRICKLES = {  # what is sent first, and what again and again
    "/body": (b"HTTP/1.1 200 OK\r\n\r\n", b" "),
    "/header": (b"HTTP/1.1 200 OK\r\nServer: ", b"x"),
    "/chunks": (b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n", b"1\r\nx\r\n"),
    "/continue": (b"", b"HTTP/1.1 100 Continue\r\n\r\n"),
    "/silence": (b"", b""),
}


class Shop(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        if self.path != "/robots.txt":
            self.server.requests.append((self.headers["Host"], self.client_address))
        if self.path in TRICKLES:
            with suppress(OSError):
                self.wfile.write(TRICKLES[self.path][0])
                while not self.server.closing.wait(0.02):
                    self.wfile.write(TRICKLES[self.path][1])
            self.close_connection = True
            return
        if self.path == "/together":
            self.server.both_hosts.wait(10)
        status, headers, body = ANSWERS.get(self.path, (404, {}, b""))
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def shop():
    with ThreadingHTTPServer(("127.0.0.1", 0), Shop) as server:
        server.requests, server.closing, server.both_hosts = [], threading.Event(), threading.Barrier(2)
        server.url = f"http://shop.test:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture(autouse=True)
def no_backoff(monkeypatch):
    monkeypatch.setattr(retries, "BACKOFF_SECONDS", 0)


def visit(shop, urls, settings=LOCAL, earlier=None):
    def resolve(host, port):
        assert port == shop.server_port
        return ["127.0.0.1"]

    return list(visit_pages(urls, settings, earlier or {}, resolve=resolve))


def test_distinct_pages_come_over_one_connection_to_the_resolved_address(shop):
    page, packed, moved = visit(shop, [shop.url + path for path in ("/page", "/packed", "/page", "/moved")])
    assert (page.page.title, page.etag) == ("Чайник", '"1"')
    assert packed.page.attributes == (("Body", "Steel"),)
    assert (moved.url, moved.page) == (shop.url + "/moved", page.page)
    [(host, _)] = set(shop.requests)
    assert host == f"shop.test:{shop.server_port}"


@pytest.mark.parametrize(
    ("path", "problem"),
    [
        ("/gone", "HTTP 404"),
        ("/loop", "more than 5 redirects"),
        ("/to-ftp", "not an http or https URL"),
        ("/image", "not an HTML page"),
        ("/huge", "larger than"),
        ("/short", "the connection failed"),
    ],
)
def test_a_failing_page_says_why_and_the_next_one_is_fetched(shop, path, problem):
    failed, following = visit(shop, [shop.url + path, shop.url + "/page"])
    assert failed.page is None and problem in failed.problem
    assert following.page.title == "Чайник"


@pytest.mark.parametrize("path", TRICKLES)
def test_a_trickling_server_is_cut_off(shop, monkeypatch, path):
    monkeypatch.setattr(client, "RESPONSE_SECONDS", 0.1)
    assert "no complete answer" in visit(shop, [shop.url + path])[0].problem


def test_hosts_are_visited_side_by_side(shop):
    visits = visit(shop, [f"http://{host}.test:{shop.server_port}/together" for host in "ab"])
    assert [each.problem for each in visits] == ["HTTP 404", "HTTP 404"]


def test_only_stale_visits_are_fetched_again(shop):
    url = shop.url + "/page"
    [first] = visit(shop, [url])
    assert visit(shop, [url], earlier={url: first}) == [first]
    assert len(shop.requests) == 1
    visit(shop, [url], earlier={url: replace(first, fresh_until=1.0)})
    assert len(shop.requests) == 2


@pytest.mark.parametrize(
    ("settings", "problem"), [(FetchSettings(), "private address"), (replace(LOCAL, enabled=False), "turned off")]
)
def test_settings_that_forbid_a_request(shop, settings, problem):
    assert problem in visit(shop, [shop.url + "/page"], settings)[0].problem
    assert shop.requests == []


def test_a_redirect_is_checked_too(shop, monkeypatch):
    connect = client._connect
    monkeypatch.setattr(addresses, "_is_public", lambda address: address.is_loopback)
    monkeypatch.setattr(client, "_connect", lambda target, _: connect(parse_target(shop.url), ["127.0.0.1"]))
    names = {"shop.test": ["127.0.0.1"], "inside.test": ["10.0.0.1"]}
    [refused] = visit_pages(
        [shop.url + "/to-inside"], FetchSettings(requests_per_second=1000), resolve=lambda host, _: names[host]
    )
    assert "private address" in refused.problem
    assert len(shop.requests) == 1


@pytest.mark.parametrize(
    "address",
    ["127.0.0.1", "10.0.0.1", "169.254.0.1", "100.64.0.1", "224.0.0.1", "::1", "::ffff:10.0.0.1", "64:ff9b::a00:1"],
)
def test_one_private_address_among_a_hosts_is_enough_to_refuse_it(address):
    target = parse_target("https://shop.test/")
    assert checked_addresses(target, False, lambda *_: ["93.184.216.34"]) == ["93.184.216.34"]
    with pytest.raises(PageProblem, match="private"):
        checked_addresses(target, False, lambda *_: ["93.184.216.34", address])


@pytest.mark.parametrize("url", ["", "file:///page.html", "shop.test/page", "http://", "http://shop.test:port/"])
def test_other_urls_are_refused(url):
    with pytest.raises(PageProblem):
        parse_target(url)


def test_each_host_has_its_own_pace():
    waits = []
    pacer = Pacer(2, clock=lambda: 100.0, sleep=waits.append)
    for host in "abaa":
        pacer.wait_for_turn(host)
    assert waits == [0.5, 1.0]
