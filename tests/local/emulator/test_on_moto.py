"""The moto runner, on the real template, against the direct runner."""

import json

import pytest

from prodsynth.aws.offer_path import ingest
from prodsynth.errors import ProdsynthError
from prodsynth.local.direct import run_direct
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.local.emulator.on_moto import parameters_for, run_on_moto
from prodsynth.settings import FetchSettings, Settings

NO_FETCH = Settings(fetch=FetchSettings(enabled=False))


def write_lines(path, records):
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


def kettle(number):
    attributes = {"Brand": "Brisk", "Part number": f"BK-{4100 + number}X", "Power": f"{1000 + 100 * number} W"}
    return {"category": "Kettles", "title": f"Brisk BK-{4100 + number}X kettle", "attributes": attributes}


@pytest.fixture
def files(tmp_path):
    """A catalog, matches, and two feeds with the same file name. The offers name no merchant."""
    catalog = write_lines(tmp_path / "catalog.jsonl", [kettle(n) | {"id": f"p{n}"} for n in range(8)])
    first = write_lines(tmp_path / "a" / "shop.jsonl", [kettle(n) | {"id": f"o{n}"} for n in range(10)])
    second = write_lines(tmp_path / "b" / "shop.jsonl", [kettle(n) | {"id": f"o{n}"} for n in range(10, 12)])
    matches = tmp_path / "matches.csv"
    matches.write_text("merchant,offer_id,product_id\n" + "".join(f"shop,o{n},p{n}\n" for n in range(8)))
    return catalog, matches, [first, second]


def test_the_stack_gives_the_direct_runners_result(files, capfd):
    direct = run_direct(*files, NO_FETCH)
    on_moto = run_on_moto(*files, NO_FETCH)
    assert len(direct.products) == 4
    assert on_moto.products == direct.products
    assert on_moto.outcomes == direct.outcomes
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("spoiled", ["catalog", "matches", "feed", "matcher"])
def test_bad_input_gets_the_direct_runners_error(files, spoiled):
    catalog, matches, feeds = files
    settings = Settings(matcher="unheard-of", fetch=NO_FETCH.fetch) if spoiled == "matcher" else NO_FETCH
    if path := {"catalog": catalog, "matches": matches, "feed": feeds[1]}.get(spoiled):
        path.write_text("<html><body>Not found</body></html>")
    errors = []
    for runner in (run_direct, run_on_moto):
        with pytest.raises(ProdsynthError) as raised:
            runner(catalog, matches, feeds, settings)
        errors.append(repr(raised.value))
    assert errors[0] == errors[1]


def test_dead_letters_fail_the_run_with_the_handlers_error(files, monkeypatch):
    def fail(*args, **kwargs):
        raise OSError("disk full")

    monkeypatch.setattr(ingest, "read_offers", fail)
    with pytest.raises(ProdsynthError, match=r"2 in feeds.*IngestFeedFunction: OSError: disk full"):
        run_on_moto(*files, NO_FETCH)


def test_settings_reach_the_handlers_environments():
    fetch = FetchSettings(requests_per_second=0.5, allow_private_hosts=True, user_agent="shelf/1 (${contact})")
    with MotoStack(parameters_for(Settings(min_confidence=0.25, fetch=fetch))) as stack:
        functions = stack.lambdas.functions
    expected = {
        "FETCH_PAGES": "true",
        "REQUESTS_PER_SECOND": "0.5",
        "ALLOW_PRIVATE_HOSTS": "true",
        "USER_AGENT": "shelf/1 (${contact})",
    }
    assert expected.items() <= functions["ExtractPagesFunction"].environment.items()
    assert functions["FuseProductsFunction"].environment["MIN_CONFIDENCE"] == "0.25"
