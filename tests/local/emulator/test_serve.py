"""`prodsynth serve` as a process, used as the README and docs/querying.md tell."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import boto3
import pytest
import urllib3

import prodsynth
from prodsynth.demo.sample import make_sample, write_sample
from prodsynth.local.emulator.gateway import listen

ROOT = Path(__file__).parents[3]
NO_CREDENTIALS = {name: value for name, value in os.environ.items() if not re.search("^AWS_.*(KEY|TOKEN|REGION)", name)}


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@contextmanager
def server(environment):
    command = [sys.executable, "-m", "prodsynth", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            line = process.stderr.readline()
            assert "is up" in line, line + process.stderr.read()
            yield process, re.search(r"http://127\.0\.0\.1:\d+", line)[0]
        finally:
            process.kill()


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """After the README's walk-through, typed as it stands but for the port."""
    clone, sample = tmp_path_factory.mktemp("clone"), make_sample(products_per_category=12)
    environment = NO_CREDENTIALS | {"no_proxy": "127.0.0.1"}
    if environment.pop("PYTHONDONTWRITEBYTECODE", None):  # or each command would compile boto3 again
        environment["PYTHONPYCACHEPREFIX"] = str(clone / "bytecode")
    write_sample(sample, clone / "out/demo/sample")
    (clone / ".venv/bin").mkdir(parents=True)
    (clone / ".venv/bin/activate").write_text(f'PATH="{Path(sys.executable).parent}:$PATH"\n')
    [script] = (block for block in blocks("README.md", "sh") if "prodsynth upload" in block)
    with server(environment) as (process, url):
        typed = subprocess.run(
            ["sh", "-ec", script.replace("http://127.0.0.1:4566", url)],
            cwd=clone,
            env=environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert typed.returncode == 0, typed.stderr
        yield SimpleNamespace(
            process=process, url=url, out=typed.stdout, folder=clone / "out/demo/sample", sample=sample
        )


def test_the_readmes_walk_through(served):
    assert re.search(r"feeds/pennyquay.jsonl \(version 1, .*\): \d+ waiting\n", served.out)
    assert re.search(r"feeds/pennyquay.jsonl \(version 1, .*\): \d+ matched, \d+ synthesized", served.out)
    got, *listed, over_http = [json.loads(line) for line in served.out.splitlines() if line.startswith("{")]
    assert got["product"]["attributes"]["Part Number"] == "KW-5004"
    assert [entry["product"]["category"] for entry in listed] == ["Kettles"] * 3
    assert over_http["items"] == [got]
    with (served.folder / "products.csv").open(encoding="utf-8") as file:
        exported = sorted(row["Part Number"] for row in csv.DictReader(file))
    assert exported == sorted(product.attributes.get("Part Number", "") for product in served.sample.hidden)


def test_the_python_and_boto3_examples(served, monkeypatch, capsys):
    monkeypatch.chdir(served.folder)
    monkeypatch.setenv("AWS_ENDPOINT_URL", served.url)
    monkeypatch.setattr(boto3, "DEFAULT_SESSION", None)
    with_prodsynth, with_boto3 = blocks("docs/querying.md", "python")
    exec(with_prodsynth, {})
    assert capsys.readouterr().out.count(" active\n") == len(served.sample.hidden)
    exec(with_boto3, {})
    assert len(capsys.readouterr().out.splitlines()) == sum(p.category == "Kettles" for p in served.sample.hidden)


def test_the_model_finds_catalog_products_by_identifier(served):
    stack = prodsynth.connect(endpoint_url=served.url)
    known = served.sample.catalog[0]
    by_gtin = stack.find(gtin=known.attributes["GTIN"])
    assert [(entry.id, entry.status) for entry in by_gtin] == [(known.id, "catalog")]
    assert stack.find(brand=known.attributes["Brand"], mpn=known.attributes["Part Number"]) == by_gtin


def test_a_model_is_retrained_and_rolled_back(served):
    stack = prodsynth.connect(endpoint_url=served.url)
    [first] = stack.models()
    second = stack.retrain(force=True)
    assert second.published and second.version > first.version
    assert stack.rollback() == first.version
    assert [(model.version, model.current) for model in stack.models()] == [
        (second.version, False),
        (first.version, True),
    ]


def test_it_goes_on_after_a_handler_fails(served):
    sqs = boto3.Session().client("sqs", endpoint_url=served.url)
    [queue] = (url for url in sqs.list_queues()["QueueUrls"] if "FuseQueue" in url)
    sqs.send_message(QueueUrl=queue, MessageBody="poison", MessageGroupId="0", MessageDeduplicationId="poison")
    assert prodsynth.connect(endpoint_url=served.url).status(wait=True).dead_letters["fuse"] == 1
    assert served.process.stderr.readline().startswith("error: FuseProductsFunction: ")


@pytest.mark.parametrize(
    ("headers", "status"),
    [({}, 200), ({"Host": "shop.example"}, 403), ({"Origin": "https://shop.example"}, 403)],
)
def test_other_web_origins_are_refused(served, headers, status):
    assert urllib3.request("GET", f"{served.url}/products", headers=headers).status == status


def test_a_port_in_use_is_reported():
    with listen(0) as taken, pytest.raises(prodsynth.ProdsynthError, match="choose another --port"):
        assert taken.getsockname()[0] == "127.0.0.1"
        listen(taken.getsockname()[1])


def test_sigterm_stops_it_cleanly(served):
    served.process.send_signal(signal.SIGTERM)
    assert served.process.wait(30) == 0
    rest = served.process.stderr.read()
    assert rest.endswith("Stopped.\n") and "Traceback" not in rest
