import pytest

import prodsynth
from kettle_shop import Shop, holding, offer
from prodsynth.api.exporting import export_folder
from prodsynth.api.running import run_again
from prodsynth.errors import InputError, ProdsynthError
from prodsynth.local import direct
from prodsynth.local.direct.learning import learn
from prodsynth.local.direct.reuse import REUSED
from prodsynth.local.workspace.folder import locked, recover
from prodsynth.local.workspace.memo import MEMO_FILE

BY_GTIN = offer("a", 50, title="Mirel kettle", mpn=None)


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path)


def test_an_id_and_its_verdicts_last_while_offers_come_and_go(shop):
    [first] = shop.run(BY_GTIN).products
    shop.decide(("approve", first.id), ("retitle", first.id, "=Mine"), ("pin", first.id, "Teal", "", "", "Colour"))
    for offers in ([BY_GTIN, offer("b", 50)], [offer("b", 50)], [], [offer("c", 50, id="another")]):
        found = [(one.id, one.title, one.ready, one.attributes["Colour"]) for one in shop.run(*offers).products]
        assert found == [(first.id, "=Mine", True, "Teal")] * bool(offers)


def test_an_offer_id_that_is_reused_takes_no_product_id_along(shop):
    [first] = shop.run(offer("a", 50, id="7")).products
    shop.decide(("discard", first.id))
    [second] = shop.run(offer("a", 51, id="7")).products
    assert second.ready and shop.changes() == {first.id: "withdrawn", second.id: "new"}


def test_merges_and_a_new_category_are_applied_and_can_be_taken_back(shop):
    offers = [offer("a", number) for number in (50, 51, 52, 53)]
    before = shop.run(*offers)
    one, two, three, four = (holding(before, f"o{number}").id for number in (50, 51, 52, 53))
    shop.decide(("merge", one, "", two), ("merge", three, "", "k10"), ("recategorise", four, "", "", "Toasters"))
    for more in ([], [offer("b", 50, id="late")]):
        result = shop.run(*offers, *more)
        assert {product.id: len(product.offers) for product in result.products} == {two: 2 + len(more), four: 1}
        assert [outcome.product_id for outcome in result.outcomes if outcome.id == "o52"] == ["k10"]
        assert (holding(result, "o53").category, "Power" in holding(result, "o53").attributes) == ("Toasters", False)
        assert more or {one: "merged", three: "in_catalog", four: "changed"}.items() <= shop.changes().items()
    shop.decide()
    assert {product.id for product in shop.run(*offers).products} == {one, two, three, four}


def test_exported_rows_are_pasted_below_the_catalog_and_adopted(shop):
    offers = offer("a", 51), offer("b", 51), offer("a", 52, bare=True)
    made = holding(shop.run(*offers), "o51")
    assert export_folder(shop.out, shop.folder / "new.csv", format="catalog") == 1
    header, row = (shop.folder / "new.csv").read_bytes().splitlines(keepends=True)
    assert shop.catalog.read_bytes().startswith(header) and row.endswith(";1,5 l;Crème\r\n".encode("cp1252"))
    shop.catalog.write_bytes(shop.catalog.read_bytes() + row)
    result = shop.run(*offers)
    assert {(one.status, one.product_id) for one in result.outcomes if one.id == "o51"} == {("matched", made.id)}
    assert shop.changes() == {made.id: "in_catalog"}
    shop.decide(("approve", made.id))
    for needed in (shop.catalog, shop.out / "overrides.csv"):
        with pytest.raises(InputError, match="would replace it"):
            export_folder(shop.out, needed, format="catalog")


def test_a_busy_folder_is_refused_and_a_failed_run_changes_nothing(shop, monkeypatch):
    shop.run(offer("a", 50))
    before = {path.name: path.read_bytes() for path in shop.out.iterdir()}
    with locked(shop.out), pytest.raises(ProdsynthError, match="another run"):
        shop.run()
    monkeypatch.setattr("prodsynth.api.running.notes_on", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        shop.run()
    assert {path.name: path.read_bytes() for path in shop.out.iterdir()} == before


def test_a_run_that_was_killed_while_moving_its_files_in_is_completed(tmp_path):
    (tmp_path / ".whole").mkdir()
    (tmp_path / ".whole/products.jsonl").write_text("next")
    (tmp_path / "products.jsonl").write_text("last")
    recover(tmp_path)
    assert (tmp_path / "products.jsonl").read_text() == "next"


def test_a_folder_of_format_1_keeps_its_ids(shop):
    shop.out.mkdir()
    listing = '{"merchant":"a","id":"o50","title":"Mirel KT-500 kettle","key":"code:mirel:kt500"}'
    (shop.out / "products.jsonl").write_text(
        f'{{"id":"new-1","category":"Kettles","title":"Old","attributes":{{}},"offers":[{listing}]}}\n'
    )
    assert export_folder(shop.out, shop.folder / "old.csv") == 1
    assert [product.id for product in shop.run(offer("a", 50)).products] == ["new-1"]


def test_swapped_files_are_refused_in_words_that_say_so(shop):
    shop.run()
    with pytest.raises(InputError, match="a feed, not a catalog"):
        prodsynth.run(catalog=shop.folder / "feed.jsonl", feeds=shop.catalog)
    with pytest.raises(InputError, match="a catalog, not a feed"):
        prodsynth.run(catalog=shop.catalog, feeds=shop.catalog)


def test_a_second_run_reuses_the_model_and_gives_what_that_model_gives_afresh(tmp_path, monkeypatch):
    shop, models = Shop(tmp_path), []
    monkeypatch.setattr(direct, "learn", lambda *inputs: models.append(learn(*inputs)) or models[-1])
    new = [offer(merchant, number) for merchant in "ab" for number in (51, 52)]
    shop.run(*new)
    second = shop.run(*new[:-1], offer("b", 52, attributes={"Power": "900 W"}))
    assert len(models) == 1 and REUSED in second.notes
    assert list(second.products) == list(direct.synthesize(models[0][0], second.offers)[0])

    (shop.out / MEMO_FILE).write_bytes(b"damaged")
    assert REUSED not in shop.run(*new).notes
    assert REUSED not in run_again(shop.out, relearn=True).notes
    assert REUSED in run_again(shop.out).notes
    assert REUSED not in shop.run(*new[1:], offer("newcomer", 51)).notes
