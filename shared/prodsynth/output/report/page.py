"""Writes report.html. Python sums up the run, and the scripts in assets/ draw it."""

import gzip
from base64 import b64encode
from collections.abc import Iterable
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from string import Template

import msgspec

from prodsynth.evaluation.figures import Evaluation
from prodsynth.output.report.content import content_of
from prodsynth.output.results import replacing
from prodsynth.records import RunResult

REPORT_NAME = "report.html"
STYLES = ("base.css", "views.css")
SCRIPTS = (
    *("elements.js", "lists.js", "plots.js", "evaluation.js", "overview.js", "products.js"),
    *("verdicts.js", "correspondences.js", "merchants.js", "main.js"),
)


def write_report(result: RunResult, path: Path, evaluation: Evaluation | None = None) -> None:
    # Packed, the data is a fraction of the size, and holds no character that means anything in HTML.
    packed = gzip.compress(msgspec.json.encode(content_of(result, evaluation)), compresslevel=3, mtime=0)
    page = page_of(asset("page.html"), map(asset, STYLES), map(asset, SCRIPTS), b64encode(packed).decode())
    with replacing(path) as draft:
        draft.write_bytes(page)


def page_of(template: str, styles: Iterable[str], scripts: Iterable[str], data: str = "") -> bytes:
    """One file, whose policy allows its own style and script alone."""
    style, script = "\n".join(styles), "\n".join(['"use strict";', *scripts])
    hashes = {"style_hash": _policy_hash(style), "script_hash": _policy_hash(script)}
    return Template(template).substitute(hashes, style=style, script=script, data=data).encode()


def asset(name: str) -> str:
    return (files("prodsynth.output.report") / "assets" / name).read_text(encoding="utf-8")


def _policy_hash(source: str) -> str:
    return "sha256-" + b64encode(sha256(source.encode()).digest()).decode()
