"""`prodsynth report`, against a stack on moto."""

import base64
import gzip
import json
import re

from typer.testing import CliRunner

from prodsynth import api
from prodsynth.cli import app
from prodsynth.demo.sample import make_sample, write_sample
from prodsynth.errors import InputError
from prodsynth.local.emulator.moto_stack import MotoStack


def data_in(page):
    return json.loads(gzip.decompress(base64.b64decode(re.search(r'id="data"[^>]*>([^<]*)', page.read_text())[1])))


def test_a_stack_gives_the_same_report_as_a_direct_run(tmp_path):
    files = write_sample(make_sample(products_per_category=8), tmp_path)
    api.run(catalog=files.catalog, matches=files.matches, feeds=files.feeds, out=tmp_path / "direct")
    with MotoStack({"FetchPages": "false"}) as moto:
        stack = api.connect()
        stack.upload_feeds(*files.feeds)
        moto.drain()
        stack.upload_matches(files.matches)
        stack.upload_catalog(files.catalog)
        stack.retrain()
        moto.drain()
        done = CliRunner().invoke(app, ["report", "--out", str(tmp_path / "new" / "stack.html")])
    assert done.exit_code == 0, done.exception
    data = data_in(tmp_path / "new" / "stack.html")
    assert data["products"] and data["gaps"]
    assert data == data_in(tmp_path / "direct" / "report.html")


def test_a_folder_is_refused_before_the_stack_is_read(tmp_path):
    error = CliRunner().invoke(app, ["report", "--out", str(tmp_path)]).exception
    assert isinstance(error, InputError) and "is a folder" in str(error)
