import pytest
from msgspec.structs import replace

from prodsynth.demo.sample import make_sample
from prodsynth.learning.held_out import MIN_PRODUCTS, hold_out, refs_of
from prodsynth.learning.prepare import NO_HISTORY, prepare
from prodsynth.learning.score import Score
from prodsynth.learning.scoring import MAX_TRIALS_PER_PRODUCT, draw_trials, score_on
from prodsynth.local.direct import learn
from prodsynth.records import CatalogProduct, Claim, Match, Offer, ReconciledOffer
from prodsynth.settings import Settings
from prodsynth.synthesis.reconcile import Reconciler

KETTLE = CatalogProduct("k", "Kettles", "Kettle", {"Power": "2 kW", "Colour": "Red", "Lid": "Yes"})


@pytest.fixture(scope="module")
def sample():
    return make_sample(products_per_category=100)


@pytest.fixture(scope="module")
def held(sample):
    return prepare(sample.catalog, sample.matches, sample.offers, Settings()).held_out


@pytest.fixture(scope="module")
def model(sample):
    return learn(sample.catalog, sample.matches, sample.offers, Settings())[0]


def history_of(products):
    return [Match(shop, str(number), f"p{number}") for number in range(products) for shop in "ab"]


def test_whole_products_are_held_out_and_stay_so_as_history_grows():
    assert hold_out(history_of(MIN_PRODUCTS - 1)) == []
    small, large = hold_out(history_of(MIN_PRODUCTS)), hold_out(history_of(4000))
    products = {match.product_id for match in large}
    assert 160 <= len(products) <= 240
    assert len(large) == 2 * len(products)
    assert small and set(small) == set(large) & set(history_of(MIN_PRODUCTS))


def test_both_given_and_derived_matches_are_held_out(sample, held):
    assert set(held) & set(sample.matches) and set(held) - set(sample.matches)


def test_held_out_offers_teach_nothing(sample, held, model):
    hidden = refs_of(held)
    altered = [
        replace(offer, title=f"{offer.title} zebra", category="Zoo", attributes=(*offer.attributes, ("Zebra", "1")))
        if offer.ref in hidden
        else offer
        for offer in sample.offers
    ]
    assert learn(sample.catalog, sample.matches, altered, Settings())[0] == model


def test_a_held_out_match_attaches_at_run_time_but_not_in_a_trial(sample, held, model):
    match = next(match for match in held if match in sample.matches)
    offer = Offer(match.merchant, match.offer_id, "???")
    assert Reconciler(model)(offer).keys[0] == f"catalog:{match.product_id}"
    assert score_on(draw_trials([match], sample.catalog, [offer]), Reconciler(model)).found == 0


def test_the_score_counts_products_and_values():
    def reconcile(offer):
        claims = [("Power", "2000 W"), ("Colour", "Blue"), ("Weight", "1 kg")] if offer.title == "good" else []
        keys = ("catalog:k",) if offer.title == "good" else ("catalog:other",)
        return ReconciledOffer("", "", "", claims=tuple(Claim(*claim, "", "") for claim in claims), keys=keys)

    trials = [(Offer("shop", title, title), KETTLE) for title in ("good", "bad")]
    assert score_on(trials, reconcile) == Score(offers=2, found=1, values=6, right=1, wrong=1)
    assert score_on([], reconcile) is None


@pytest.mark.parametrize(
    ("found", "wrong", "passes"), [(900, 0, True), (890, 0, True), (870, 0, False), (900, 30, False)]
)
def test_only_noise_is_forgiven(found, wrong, passes):
    assert Score(1000, found, 1000, 800, wrong).no_worse_than(Score(1000, 900, 1000, 800, 0)) is passes


def test_a_best_seller_gives_a_bounded_number_of_trials():
    offers = [Offer("shop", str(number), "Kettle") for number in range(100)]
    matches = [Match(*offer.ref, "k") for offer in offers]
    trials = draw_trials(matches, [KETTLE], offers)
    assert len(trials) == MAX_TRIALS_PER_PRODUCT
    assert draw_trials(matches, [KETTLE], offers[::-1]) == trials


def test_having_no_history_is_warned_of():
    offers = [Offer("shop", "1", "Kettle")]
    assert learn([KETTLE], [], offers, Settings())[2] == [NO_HISTORY]
    assert learn([KETTLE], [Match("shop", "1", "k")], offers, Settings())[2] == []
