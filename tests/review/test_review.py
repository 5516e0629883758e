"""The manager's loop, by keyboard in Chromium, and the server's guards."""

import threading
from contextlib import closing
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from browsers import chromium
from kettle_shop import Shop, holding, offer
from prodsynth.feeds.overrides import read_overrides
from prodsynth.review.desk import _differing
from prodsynth.review.server import ReviewServer
from prodsynth.review.sources import Folder

MARKUP = "<img src=x onerror=alert(1)>"
NEW = [
    *(offer(merchant, 51, bare=True) for merchant in "ab"),
    offer("a", 52, bare=True, title=f"Tarn KT-520 kettle {MARKUP}"),
    *(offer("c", number, attributes={"Tint": "Plum", "Power": "2000 W", "Capacity": "1,2 l"}) for number in (53, 54)),
    offer("a", 60, title="", mpn=None, gtin=None, attributes={}),
]


@pytest.fixture
def served(tmp_path):
    (shop := Shop(tmp_path)).run(*NEW)
    with ReviewServer(Folder(shop.out)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield shop, server
        server.shutdown()


def test_the_whole_loop_by_keyboard(served):
    shop, server = served
    with chromium() as browser:
        page, complaints = browser.new_page(), []
        page.set_default_timeout(60_000)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.goto(server.url)
        title, counts, press = page.locator(".detail h2"), page.locator(".counts"), page.keyboard.press
        expect(title).to_have_text("Orlo KT-510 kettle")  # two shops sell it
        press("d")
        expect(page.locator(".titles")).to_contain_text(MARKUP)
        assert [row.action for row in read_overrides(shop.out / "overrides.csv")] == ["discard"]
        press("u")
        expect(counts).to_contain_text("2 to review")
        assert read_overrides(shop.out / "overrides.csv") == []
        press("t")
        expect(page.get_by_label("Title")).to_be_focused()
        page.keyboard.type("Orlo KT-510 jug\n")
        expect(title).to_have_text("Orlo KT-510 jug")
        press("a")
        expect(counts).to_contain_text("1 approved")
        press("D")
        expect(page.locator("dialog")).to_contain_text("Discard all 1 product")
        press("Enter")
        expect(counts).to_contain_text("0 to review")

        page.get_by_role("button", name="Offers not placed").press("Enter")
        expect(page.locator("tbody")).to_contain_text("line 30")
        page.get_by_role("button", name="Columns not mapped").press("Enter")
        page.get_by_label("Map Tint of c to").select_option("Colour")
        page.get_by_role("button", name="Map", exact=True).press("Enter")
        expect(counts).to_contain_text("4 to apply")
        press("x")
        expect(page.locator("dialog")).to_be_visible()
        with page.expect_download() as started:
            press("Enter")
        _, *rows = started.value.path().read_bytes().splitlines(keepends=True)
        assert complaints == []
    assert sorted(row.split(b";")[1] for row in rows) == [
        b"Mirel KT-530 kettle",
        b"Orlo KT-510 jug",
        b"Orlo KT-540 kettle",
    ]
    assert sum(row.endswith(b";Plum\r\n") for row in rows) == 2
    shop.catalog.write_bytes(shop.catalog.read_bytes() + b"".join(rows))
    result = shop.run(*NEW)
    assert result.products == [holding(result, "o52")] and result.products[0].doubts[0].kind == "discarded"


@pytest.mark.parametrize(
    ("headers", "status"),
    [({}, 200), ({"X-Token": "guess"}, 403), ({"Host": "shop.example"}, 403), ({"Origin": "http://shop.example"}, 403)],
)
def test_only_the_page_itself_is_answered(served, headers, status):
    _, server = served
    with closing(HTTPConnection("127.0.0.1", server.server_port)) as connection:
        connection.request("POST", "/screen", b"{}", {"X-Token": server.token} | headers)
        assert connection.getresponse().status == status


def test_only_real_differences_are_marked():
    ours = {"Capacity": "1200 ml", "Colour": "plum", "Power": "2000 W", "Lid": "Glass"}
    assert _differing(ours, {"Capacity": "1,2 l", "Colour": "Plum", "Power": "2200 W"}) == ["Power"]
