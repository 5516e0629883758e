import gzip
import json
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import prodsynth
from prodsynth.api import extras
from prodsynth.cli import main, preview
from prodsynth.cli.options import load_settings
from prodsynth.demo.sample import make_sample, write_sample
from prodsynth.demo.shop import serve_pages

PAGE = "<h1>Kettle</h1><table><tr><td>Power</td><td>2 kW</td></tr><tr><td>Body</td><td>Glass</td></tr></table>"
PAIRS = [["Power", "2 kW"], ["Body", "Glass"]]
RUN = ("run", "--catalog", "catalog.jsonl", "--matches", "matches.csv", "--out", "out")


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_sample(make_sample(products_per_category=12), tmp_path)


@pytest.fixture
def cli(files, monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["prodsynth", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call


def records(text):
    return [json.loads(line) for line in text.splitlines()]


def test_the_command_line_starts_without_heavy_imports():
    code = "import sys, prodsynth.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"boto3", "msgspec", "numpy", "pyarrow", "rich", "sklearn", "urllib3"} & set(loaded)


def test_version(cli):
    assert cli("--version") == (0, f"prodsynth {version('prodsynth')}\n", "")


def test_run_counts_offers_by_outcome_and_agrees_with_the_api(cli, files):
    status, out, err = cli(*RUN, *files.feeds)
    result = prodsynth.run(catalog="catalog.jsonl", matches="matches.csv", feeds=files.feeds, out="api")

    assert (status, out) == (0, "")
    for outcome in ("synthesized", "matched"):
        assert f" {sum(row.status == outcome for row in result.outcomes)}  {outcome}" in err
    for name in ("products.jsonl", "offers.jsonl", "correspondences.csv"):
        assert Path("out", name).read_bytes() == Path("api", name).read_bytes() != b""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("absent.jsonl",), "absent.jsonl: no such file"),
        ((".",), ".: is a folder"),
        (("--catalog", "empty.jsonl"), "empty.jsonl"),
        (("--matches", "absent.csv"), "absent.csv: no such file"),
        (("--out", "matches.csv"), "matches.csv: is a file"),
        (("--settings", "typo.toml"), "typo.toml: Object contains unknown field `macher`"),
        (("--matcher", "psychic"), "psychic"),
        (("--requests-per-second", "0"), "--requests-per-second must be a number above 0"),
        (("--requests-per-second", "nan"), "--requests-per-second must be a number above 0"),
    ],
)
def test_bad_input_gives_one_line(cli, arguments, message):
    Path("empty.jsonl").touch()
    Path("typo.toml").write_text('macher = "paper"')
    status, _, err = cli(*RUN, "bramblecart.jsonl", *arguments)
    [line] = [line for line in err.splitlines() if not line.endswith("...")]
    assert status == 1
    assert line.startswith("error: ") and message in line


def test_matches_to_unknown_products_are_a_counted_warning(cli, files):
    lines = files.matches.read_text().splitlines()
    lines[1:4] = [line + "-gone" for line in lines[1:4]]
    files.matches.write_text("\n".join(lines))
    status, _, err = cli(*RUN, *files.feeds)
    assert status == 0
    assert re.search(r"^warning: .*\b3\b", err, re.MULTILINE)


def test_a_missing_moto_extra_is_named(cli, monkeypatch):
    monkeypatch.setattr(extras, "MOTO_EXTRA", ("not_installed",))
    status, _, err = cli(*RUN, "--on", "moto", "bramblecart.jsonl")
    assert status == 1
    assert "moto extra" in err


def test_flags_win_over_the_settings_file(tmp_path):
    file = tmp_path / "settings.toml"
    file.write_text('matcher = "paper"\n[fetch]\nrequests_per_second = 9\nallow_private_hosts = true')
    assert load_settings(file).matcher == "paper"
    assert load_settings(file).fetch == prodsynth.FetchSettings(True, 9, True)
    flagged = load_settings(file, matcher="default", no_fetch=True, requests_per_second=1)
    assert (flagged.matcher, flagged.fetch) == ("default", prodsynth.FetchSettings(False, 1, True))


def test_feed_prints_offers_and_reports_rejected_rows(cli):
    Path("shop.jsonl").write_text('{"id": "007", "title": "Kettle"}\n{"id": "8"}\n')
    status, out, err = cli("feed", "shop.jsonl")
    assert status == 0
    assert [(offer["merchant"], offer["id"]) for offer in records(out)] == [("shop", "007")]
    assert "line 2" in err and "1 offer, 1 rejected row" in err


def test_extract_reads_files_and_urls_in_order(cli):
    Path("a.html").write_text(PAGE)
    Path("b.html.gz").write_bytes(gzip.compress(PAGE.encode()))
    with serve_pages({"/c": PAGE}) as shop:
        sources = ["a.html", f"{shop}/c", "b.html.gz"]
        status, out, _ = cli("extract", "--allow-private-hosts", "--requests-per-second", 100, *sources)
    assert status == 0
    assert [(page["source"], page["attributes"], page["gtin"]) for page in records(out)] == [
        (source, PAIRS, None) for source in sources
    ]


def test_extract_goes_on_after_a_bad_page(cli, monkeypatch):
    monkeypatch.setattr(preview, "MAX_SAVED_PAGE_MIB", 1)
    Path("cut.html.gz").write_bytes(gzip.compress(PAGE.encode())[:20])
    Path("huge.html.gz").write_bytes(gzip.compress(b" " * 2**21))
    Path("good.html").write_text(PAGE)
    bad = ["absent.html", "cut.html.gz", "huge.html.gz"]
    status, out, err = cli("extract", *bad, "good.html")
    assert status == 1
    assert [page["source"] for page in records(out)] == ["good.html"]
    assert [line.split(": ")[1] for line in err.splitlines()] == bad


def test_messages_cannot_drive_the_terminal(cli):
    assert cli("feed", "a\x1b[2J\nb")[2] == "error: a [2J b: no such file\n"


def test_demo_shows_products_beside_their_offers(cli):
    status, out, _ = cli("demo", "--on", "direct")
    assert status == 0
    assert out.count("New product") == 3
    assert "Part Number: " in out and "MPN: " in out
