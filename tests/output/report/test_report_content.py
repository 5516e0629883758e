"""What the report says, without a browser."""

import pytest
from msgspec.structs import replace

from prodsynth.demo.schema import SALES_TALK
from prodsynth.output.report import limits
from prodsynth.output.report.content import content_of
from prodsynth.output.report.page import write_report
from prodsynth.records import Correspondence, Offer, Outcome, Override, ReconciledOffer, RunResult
from prodsynth.synthesis.identity.similarity.matching import ACCESSORY, AMBIGUOUS, NO_KEY
from prodsynth.synthesis.reconcile import NO_CATEGORY


def ended(*outcomes):
    return content_of(RunResult([], list(outcomes), [], [], []))


def test_the_funnel_gives_a_reason_for_every_loss():
    content = ended(
        Outcome("a", "1", "rejected", reason="a.csv, line 2: repeats the offer at line 1"),
        Outcome("a", "1", "rejected", reason="a.csv, line 9: repeats the offer at line 7"),
        Outcome(None, None, "rejected", reason="b.csv, line 3: no title"),
        Outcome("a", "2", "held", reason=NO_CATEGORY),
        Outcome("a", "3", "held", "Tents", reason=NO_KEY),
        Outcome("a", "4", "matched", "Tents", "P1"),
        Outcome("a", "5", "synthesized", "Tents", "new-1", page_problem="HTTP 404"),
    )
    assert [(step.count, [(loss.cause, loss.count) for loss in step.losses]) for step in content.funnel[:-1]] == [
        (7, []),
        (4, [("repeats the offer", 2), ("no title", 1)]),
        (3, [(NO_CATEGORY, 1)]),
        (2, [(NO_KEY, 1)]),
        (1, []),
    ]
    [dead_link] = [problem for problem in content.merchants[0].problems if problem.source == "page"]
    assert (dead_link.cause, dead_link.count) == ("HTTP 404", 1) and "fresh feed" in dead_link.advice


def test_rare_reasons_are_summed_up_and_not_dropped():
    losses = ended(*(Outcome("a", "1", "held", reason=f"reason {n}") for n in range(50))).funnel[2].losses
    assert len(losses) == limits.REASONS + 1 and sum(loss.count for loss in losses) == 50


def test_each_reason_to_hold_an_offer_has_its_own_advice():
    reasons = (NO_CATEGORY, NO_KEY, ACCESSORY, AMBIGUOUS, "an unforeseen reason")
    [merchant] = ended(*(Outcome("a", "1", "held", reason=reason) for reason in reasons)).merchants
    assert len({problem.advice for problem in merchant.problems}) == len(reasons)


@pytest.fixture
def reviewed():
    stated = [("Mass", "Hue", "Size"), ("mass", "Hue"), ("Mass",), ("Mass",)]
    offers = [Offer("a", str(n), "", attributes=tuple((name, str(n)) for name in row)) for n, row in enumerate(stated)]
    found = [("Mass", "Weight", 0.99, True), ("Size", "Width", 0.6, True), ("Hue", "Colour", 0.4, False)]
    correspondences = [Correspondence("a", "Tents", *rest) for rest in found]
    reconciled = [ReconciledOffer("a", offer.id, "", category="Tents") for offer in offers]
    return RunResult([], [], correspondences, reconciled, [], offers)


def test_doubtful_correspondences_come_first_by_the_offers_that_they_affect(reviewed):
    views = content_of(reviewed).review.correspondences
    assert [(v.name, v.doubtful, v.offers) for v in views] == [("Hue", True, 2), ("Size", True, 1), ("Mass", False, 4)]
    assert views[0].examples == ["0", "1"]


def test_a_verdict_settles_a_doubt_and_survives_when_its_correspondence_is_left_out(reviewed, monkeypatch):
    reviewed = replace(reviewed, overrides=[Override("reject", "a", "Tents", "HUE", "Colour")])
    review = content_of(reviewed).review
    assert (review.correspondences[-1].verdict, review.doubtful, review.kept_lines) == ("reject", 1, [])
    monkeypatch.setattr(limits, "CORRESPONDENCES", 1)
    assert content_of(reviewed).review.kept_lines == ["reject,a,Tents,HUE,Colour,,,,,,\r\n"]


def test_the_attributes_that_the_catalog_lacks_are_the_samples_sales_talk(sample_run):
    talk = {name for attribute in SALES_TALK for name in (attribute.name, *attribute.aliases)}
    assert {gap.name for gap in content_of(sample_run[0]).gaps} == talk


def test_only_the_largest_products_lose_offers_and_they_still_count_them(sample_run, monkeypatch):
    whole = content_of(sample_run[0]).products
    monkeypatch.setattr(limits, "OFFERS", sum(min(product.offer_count, 4) for product in whole))
    for full, cut in zip(whole, content_of(sample_run[0]).products, strict=True):
        assert cut.offers == full.offers[:4]
        assert [(v.agree, v.disagree) for v in cut.values] == [(v.agree, v.disagree) for v in full.values]
    assert max(len(product.offers) for product in whole) == 5


def test_the_same_result_gives_the_same_page(sample_run, tmp_path):
    result, written = sample_run
    write_report(result, tmp_path / "again.html")
    assert (tmp_path / "again.html").read_bytes() == written.read_bytes()
