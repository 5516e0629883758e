"""Whole evaluations of the sample."""

import json
import subprocess
import sys

import msgspec
import pytest
from msgspec.structs import replace

import prodsynth
from prodsynth.cli.printing.evaluation_tables import print_evaluation
from prodsynth.demo.sample import make_sample, write_sample
from prodsynth.evaluation.figures import Evaluation, Mistake
from prodsynth.evaluation.split import hide, usable_links
from prodsynth.local import direct
from prodsynth.records import CatalogProduct, Match


def sample():
    return make_sample(products_per_category=20)


def evaluate(data, folder, **choices):
    """The evaluation, and the model that was learned for it."""
    files, models, learn = write_sample(data, folder), [], direct.learn

    def spy(*arguments, **named):
        learned = learn(*arguments, **named)
        models.append(msgspec.json.encode(learned[0]))
        return learned

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(direct, "learn", spy)
        choices = {"matches": files.matches, "out": folder / "out"} | choices
        evaluation = prodsynth.evaluate(catalog=files.catalog, feeds=files.feeds, **choices)
    (model,) = models
    return evaluation, model


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    return *evaluate(sample(), folder), folder / "out"


def poisoned(ids):
    """The sample with nonsense in those products, and their offers matched to one another's."""
    data, following = sample(), dict(zip(ids, [*ids[1:], ids[0]], strict=True))
    for place, product in enumerate(data.catalog):
        if product.id in ids:
            values = dict.fromkeys([*product.attributes, "Poison"], f"poisoned {place}")
            data.catalog[place] = replace(product, title=f"poison {place}", attributes=values)
    data.matches[:] = [replace(m, product_id=following.get(m.product_id, m.product_id)) for m in data.matches]
    return data


def test_hidden_products_come_back_and_are_written(clean):
    evaluation, _, out = clean
    overall = evaluation.overall
    assert overall.products == len(evaluation.hidden_ids) == overall.found.part >= 10
    assert overall.attribute_precision.value > 0.9 and overall.attribute_recall.value > 0.8
    assert msgspec.json.decode((out / "evaluation.json").read_bytes(), type=Evaluation) == evaluation
    product_ids = {json.loads(line)["product_id"] for line in (out / "offers.jsonl").read_text().splitlines()}
    assert product_ids.isdisjoint(evaluation.hidden_ids)
    assert (out / "report.html").read_text().lower().startswith("<!doctype html")


def test_nothing_hidden_reaches_the_model(clean, tmp_path):
    evaluation, model, _ = clean
    spoiled, same_model = evaluate(poisoned(evaluation.hidden_ids), tmp_path)
    assert spoiled.hidden_ids == evaluation.hidden_ids
    assert same_model == model
    assert spoiled.overall.attribute_precision.part == 0


def test_the_same_poison_in_one_visible_product_does_reach_it(clean, tmp_path):
    evaluation, model, _ = clean
    visible = next(product.id for product in sample().catalog if product.id not in evaluation.hidden_ids)
    assert evaluate(poisoned([visible]), tmp_path)[1] != model


def test_a_duplicate_is_hidden_with_its_product(clean, tmp_path):
    evaluation, model, _ = clean
    data = sample()
    original = next(product for product in data.catalog if product.id == evaluation.hidden_ids[0])
    without_gtin = {name: value for name, value in original.attributes.items() if not value.isdigit()}
    data.catalog.append(replace(original, id="Z-copy", title="Entered twice", attributes=without_gtin))
    doubled, same_model = evaluate(data, tmp_path)
    assert doubled.hidden_ids == [*evaluation.hidden_ids, "Z-copy"]
    assert same_model == model


def test_a_rejected_correspondence_applies_and_a_pin_does_not(clean, tmp_path):
    _, _, out = clean
    product = json.loads((out / "products.jsonl").read_text().splitlines()[0])
    attribute = next(iter(product["attributes"]))
    rejected = next(line for line in (out / "correspondences.csv").read_text().splitlines() if line.endswith("true"))
    names = rejected.rsplit(",", 2)[0]
    overrides = tmp_path / "overrides.csv"
    overrides.write_text(
        "action,merchant,category,merchant_attribute,catalog_attribute,product_id,value\n"
        f"reject,{names},,\npin,,,,{attribute},{product['id']},the answer\n"
    )
    evaluation, model = evaluate(sample(), tmp_path, overrides=overrides)
    assert b"the answer" not in model
    assert any("only the overrides that accept or reject" in note for note in evaluation.notes)
    rows = (tmp_path / "out/correspondences.csv").read_text().splitlines()
    assert [row.rsplit(",", 1)[1] for row in rows if row.startswith(f"{names},")] == ["false"]


def test_a_minimum_confidence_gives_its_point_of_the_curve(clean, tmp_path):
    evaluation, _ = evaluate(sample(), tmp_path, settings=prodsynth.Settings(min_confidence=0.99))
    assert evaluation.curve == clean[0].curve
    assert evaluation.overall.attribute_precision == evaluation.curve[-1].precision
    assert evaluation.overall.values < clean[0].overall.values
    products = map(json.loads, (tmp_path / "out/products.jsonl").read_text().splitlines())
    assert min(one["evidence"][name]["confidence"] for one in products for name in one["attributes"]) >= 0.99


def test_the_command_works_without_matches_and_says_what_that_flatters(tmp_path):
    files = write_sample(sample(), tmp_path)
    command = ["evaluate", "--catalog", files.catalog, "--out", tmp_path / "out", "--seed", "3", *files.feeds]
    done = subprocess.run([sys.executable, "-m", "prodsynth", *command], capture_output=True, text=True, check=True)
    assert "flatters cluster recall" in " ".join(done.stdout.split())
    written = json.loads((tmp_path / "out/evaluation.json").read_text())
    assert (written["links"], written["seed"]) == ("identifiers", 3)
    assert written["overall"]["attribute_precision"]["value"] > 0.9


def test_merchants_text_stays_text_in_the_terminal(clean, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    evaluation, text = clean[0], "[/x][red]\x1b[2J:smile:"
    worst = evaluation.by_attribute[0]
    worst = replace(worst, attribute=text, mistakes=[Mistake("p1", "new-1", text, text)])
    categories = [replace(row, name=text) for row in evaluation.by_category[:2]]
    print_evaluation(replace(evaluation, by_attribute=[worst], by_category=categories))
    shown = capsys.readouterr().out
    assert shown.count("[/x][red] [2J:smile:") == 5
    assert "\x1b[2J" not in shown


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"hide": 30}, "--hide must be"),
        ({"hide": float("nan")}, "--hide must be"),
        ({"precision": 95}, "--precision must be"),
        ({"seed": -1}, "--seed must be"),
        ({"on": "moto"}, "only directly"),
        ({"hide": 0.01}, "too little history.*--hide 0.01"),
        ({"hide": 0.99}, "too little history.*--hide 0.99"),
    ],
)
def test_unusable_choices_are_refused(tmp_path, choices, message):
    with pytest.raises(prodsynth.InputError, match=message):
        evaluate(sample(), tmp_path, **choices)


def test_too_little_history_is_refused(tmp_path):
    data = sample()
    del data.matches[1:]
    with pytest.raises(prodsynth.InputError, match=r"too little history.*there are 1;"):
        evaluate(data, tmp_path)


def test_the_seed_decides_what_is_hidden_and_order_does_not():
    data = sample()
    links = usable_links(data.matches, data.catalog, data.offers)

    def hidden(catalog, seed):
        return hide(catalog, data.matches, links, {}, share=0.3, seed=seed).hidden

    assert hidden(data.catalog, 0) == hidden(data.catalog[::-1], 0) != hidden(data.catalog, 1)


def test_every_category_keeps_a_product_and_exact_duplicates_are_one_product():
    catalog = [CatalogProduct(f"P{n:02}", f"C{n // 3}", f"Title {n}", {}) for n in range(24)]
    catalog.append(replace(catalog[0], id="copy"))
    matches = [Match("shop", product.id, product.id) for product in catalog]
    links = {("shop", product.id): product.id for product in catalog}
    split = hide(catalog, matches, links, {}, share=0.9, seed=0)
    assert {product.category for product in split.catalog} == {product.category for product in catalog}
    assert split.links["shop", "copy"] == "P00"
