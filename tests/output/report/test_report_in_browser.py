"""The report as a catalog manager uses it, in headless Chromium."""

import csv
import re

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect
from typer.testing import CliRunner

from prodsynth.api.evaluating import evaluate
from prodsynth.cli import app
from prodsynth.feeds.overrides import read_overrides
from prodsynth.output.report import limits
from prodsynth.output.report.page import write_report
from prodsynth.records import (
    Claim,
    Correspondence,
    Listing,
    Offer,
    Outcome,
    Override,
    Product,
    ReconciledOffer,
    RunResult,
)

VIEWS = ("overview", "products", "correspondences", "merchants")
MARKUP = "</script><img src=x onerror=alert(1)><u>$data"
FORMULA = '=SUM(1,2)&"é"'


def go(page, view):
    page.locator(f"nav a[href='#{view}']").click()
    expect(page.locator("nav [aria-current]")).to_have_text(view.title())


def download(page, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name="Download overrides.csv").click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def verdict(page, merchant, category, name, attribute, button):
    group = page.get_by_role("group", name=f"{merchant}, {category}: {name} as {attribute}", exact=True)
    return group.get_by_role("button", name=button)


def value_row(page, attribute):
    return page.locator(".value").filter(has=page.get_by_role("heading", name=attribute, exact=True))


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_rejecting_a_correspondence_and_running_again_changes_the_product(visit, sample_inputs, sample_run, tmp_path):
    result, report = sample_run
    offers = {offer.ref: offer for offer in result.reconciled}
    # A value that rests on one offer's pair, and so on one correspondence: the title does not repeat it.
    product, merchant, claim = next(
        (product, ref[0], claim)
        for product in result.products
        for attribute, support in product.evidence.items()
        for ref in support.offers
        for claim in offers[ref].claims
        if len(support.offers) == 1 and claim.attribute == attribute and claim.value not in offers[ref].title
    )
    subject = merchant, product.category, claim.source_name, claim.attribute
    page = visit(report, f"products/{product.id}")
    expect(value_row(page, claim.attribute).locator("strong")).to_have_text(claim.value)
    go(page, "correspondences")
    page.get_by_label("Search").fill(f"{merchant} {claim.source_name}")
    verdict(page, *subject, "Reject").click()
    overrides = download(page, tmp_path)

    inputs = ["--catalog", sample_inputs["catalog"], "--matches", sample_inputs["matches"], *sample_inputs["feeds"]]
    done = CliRunner().invoke(app, list(map(str, ["run", *inputs, "--overrides", overrides, "--out", tmp_path])))
    assert done.exit_code == 0, done.exception

    page = visit(tmp_path / "report.html", f"products/{product.id}")
    expect(page.locator(".detail h2")).to_have_text(product.title)
    expect(value_row(page, claim.attribute).locator("strong", has_text=claim.value)).to_have_count(0)
    expect(value_row(page, "Brand").locator("strong")).to_have_text(product.attributes["Brand"])
    go(page, "correspondences")
    page.get_by_label("Show").select_option("With a verdict")
    expect(verdict(page, *subject, "Reject")).to_have_attribute("aria-pressed", "true")


def test_the_download_keeps_earlier_overrides_and_replaces_a_changed_verdict(visit, tmp_path):
    found = [Correspondence("a", "Tents", name, "Weight", 1, True) for name in ("Mass", "Heft", "Load")]
    kept = [
        Override("pin", product_id="new-1", catalog_attribute="Weight", value="=2, kg"),
        Override("apart", merchant="a", offer_id="7"),
        Override("reject", "gone", "Tents", "Mass", "Weight"),
        Override("accept", "a", "Tents", "Heft", "Weight"),
    ]
    changed = [Override("accept", "a", "Tents", name, "Weight") for name in ("MASS", "Load")]
    write_report(RunResult([], [], found, [], [], overrides=kept + changed), tmp_path / "report.html")
    page = visit(tmp_path / "report.html", "correspondences")
    verdict(page, "a", "Tents", "Mass", "Weight", "Reject").click()
    verdict(page, "a", "Tents", "Load", "Weight", "Accept").click()  # takes it back
    assert read_overrides(download(page, tmp_path)) == [*kept, Override("reject", "a", "Tents", "Mass", "Weight")]


def test_merchant_text_stays_text(visit, tmp_path):
    urls = ("javascript:alert(1)", " JavaScript:alert(1)//http://", "data:text/html,x", "https://shop.example/1")
    listings = tuple(Listing(MARKUP, f"{MARKUP}{n}", MARKUP, MARKUP, url, image=url) for n, url in enumerate(urls))
    pairs, claims = ((FORMULA, MARKUP), (MARKUP, MARKUP)), (Claim("Weight", MARKUP, MARKUP * 2, MARKUP),)
    result = RunResult(
        products=[Product("new-1", MARKUP, MARKUP, {"Weight": MARKUP}, offers=listings)],
        outcomes=[Outcome(MARKUP, MARKUP, "rejected", reason=f"{MARKUP}, line 1: {MARKUP}", page_problem=MARKUP)],
        correspondences=[Correspondence(MARKUP, MARKUP, FORMULA, "Weight", 0.6, True)],
        reconciled=[ReconciledOffer(MARKUP, one.id, MARKUP, category=MARKUP, claims=claims) for one in listings],
        warnings=[MARKUP],
        offers=[Offer(MARKUP, one.id, MARKUP, attributes=pairs) for one in listings],
    )
    write_report(result, tmp_path / "report.html")
    page = visit(tmp_path / "report.html", width=360)
    for view in VIEWS:
        go(page, view)
        expect(page.locator("main")).to_contain_text(MARKUP)
        assert page.locator("img, u, main script").count() == 0 and fits(page)
    go(page, "products")
    assert page.locator("a:not([href^='#'])").evaluate_all("links => links.map(link => link.href)") == [urls[-1]]
    go(page, "correspondences")
    page.get_by_role("button", name="Reject").click()
    with download(page, tmp_path).open(encoding="utf-8-sig", newline="") as file:
        header, row = csv.reader(file)
    assert tuple(header) == Override.__struct_fields__
    assert row == ["reject", MARKUP, MARKUP, f"'{FORMULA}", "Weight", "", "", "", "", "", ""]
    assert read_overrides(tmp_path / "overrides.csv") == [Override("reject", MARKUP, MARKUP, FORMULA, "Weight")]


def test_products_are_found_and_show_their_evidence(visit, sample_run):
    result, report = sample_run
    offers = {offer.ref: offer for offer in result.reconciled}
    product, listing, claim = next(
        (product, listing, claim)
        for product in result.products
        for listing in product.offers
        for claim in offers[listing.merchant, listing.id].claims
        if claim.value != product.attributes[claim.attribute]
    )
    page = visit(report, "products")
    page.get_by_label("Category").select_option(product.category)
    count = sum(other.category == product.category for other in result.products)
    expect(page.locator(".picks li")).to_have_count(count)
    page.get_by_label("Show").select_option("With disagreements")
    page.get_by_label("Search").fill(product.title.upper())
    expect(page.locator(".picks li")).to_have_count(1)
    differing = value_row(page, claim.attribute).locator(".differs", has_text=listing.merchant)
    expect(differing).to_contain_text(claim.source_name + claim.source_value)
    expect(value_row(page, "Brand").locator(".differs")).to_have_count(0)
    expect(page.locator(".offers tr", has_text=listing.merchant)).to_contain_text(listing.key)


def test_a_search_puts_titles_first_and_any_result_can_be_opened(visit, tmp_path):
    products = [Product("new-1", "Tents", "Pole", {"Fits": "Dome"}), Product("new-2", "Tents", "Dôme", {})]
    write_report(RunResult(products, [], [], [], []), tmp_path / "report.html")
    page = visit(tmp_path / "report.html", "products/new-1")
    page.get_by_label("Search").fill("dome")
    expect(page.locator(".picks bdi")).to_have_text(["Dôme", "Pole"])
    page.get_by_role("link", name="Pole").click()
    expect(page.locator(".detail h2")).to_have_text("Pole")
    expect(page.locator(".notice")).to_be_hidden()
    page.evaluate("location.hash = 'products/new-3'")
    expect(page.locator(".notice")).to_be_visible()


def test_it_works_by_keyboard(visit, sample_run):
    page = visit(sample_run[1])

    def press(text):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent").startswith(text):
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab does not reach {text!r}")

    press("Products")
    expect(page.get_by_role("heading", name="Products", exact=True)).to_be_focused()
    press("Next")
    expect(page.locator(".list [role=status]")).to_contain_text("11–20 of")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".detail h2")).to_be_focused()
    expect(page.locator(".detail h2")).to_have_text(page.locator(".picks bdi").last.inner_text())
    press("Correspondences")
    expect(page.get_by_role("heading", name="Correspondences")).to_be_focused()
    press("Reject")
    expect(page.locator(".tray")).to_contain_text("1 change to download")


def test_an_evaluation_is_plotted_and_every_view_fits_a_phone(visit, sample_inputs, tmp_path):
    evaluation = evaluate(**sample_inputs, out=tmp_path)
    page = visit(tmp_path / "report.html", width=360)
    precision = evaluation.overall.attribute_precision
    expect(page.locator(".figure", has_text="Attribute precision")).to_contain_text(
        f"{precision.part} of {precision.whole}"
    )
    expect(page.locator(".curve circle")).to_have_count(sum(point.precision.whole > 0 for point in evaluation.curve))
    for view in reversed(VIEWS):
        go(page, view)
        assert fits(page), view
    go(page, "products")
    expect(page.locator(".detail")).to_be_hidden()
    page.locator(".picks a").first.click()
    expect(page.locator(".list")).to_be_hidden()
    assert fits(page)
    page.get_by_role("link", name="All products").click()
    expect(page.locator(".picks a").first).to_be_focused()


def test_the_page_says_what_it_leaves_out(visit, sample_run, tmp_path, monkeypatch):
    for limit in ("PRODUCTS", "OFFERS", "CORRESPONDENCES", "MERCHANTS"):
        monkeypatch.setattr(limits, limit, 2)
    write_report(replace(sample_run[0], warnings=[]), tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    for view, file in zip(VIEWS[1:], ("products.jsonl", "correspondences.csv", "offers.jsonl"), strict=True):
        go(page, view)
        expect(page.locator(".notice").first).to_contain_text(re.compile(rf"holds 2 of \d+ {view}.*{file}"))


def test_an_empty_run_has_a_report(visit, tmp_path):
    write_report(RunResult([], [], [], [], []), tmp_path / "report.html")
    page = visit(tmp_path / "report.html", "products/%")
    for view in VIEWS:
        go(page, view)
        expect(page.locator("main")).not_to_contain_text(re.compile("NaN|undefined|null"))
    expect(page.locator("main")).to_contain_text("No merchants to show")
