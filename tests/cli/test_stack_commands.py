"""`upload`, `status` and `redrive`, and what every command says when AWS cannot be used."""

import json
import socket
import sys

import pytest
from botocore.exceptions import NoCredentialsError, NoRegionError
from botocore.stub import Stubber

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.clients import Endpoint, client, reaching
from prodsynth.aws.storage.resources import Resources
from prodsynth.cli import main
from prodsynth.errors import ProdsynthError
from prodsynth.local.emulator.moto_stack import MotoStack


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["prodsynth", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call


def write_feed(path, count, extra=""):
    path.write_text("".join(json.dumps({"id": f"o{n}", "title": f"Kettle {n}"}) + "\n" for n in range(count)) + extra)
    return path


def feed_status(cli, key):
    return next(feed for feed in json.loads(cli("status", "--json")[1])["feeds"] if feed["key"] == key)


def test_nothing_listens_at_the_endpoint(cli):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        code, _, err = cli("status", "--endpoint-url", url)
    assert (code, err) == (1, f"error: cannot connect to {url}: is `prodsynth serve` running?\n")


@pytest.mark.parametrize(("error", "advice"), [(NoCredentialsError, "aws configure"), (NoRegionError, "--region")])
def test_missing_configuration_gets_advice(error, advice):
    with pytest.raises(ProdsynthError, match=advice), reaching(Endpoint()):
        raise error


class TestOnMoto:
    @pytest.fixture(scope="class", autouse=True)
    @staticmethod
    def moto():
        with MotoStack({"FetchPages": "false"}) as stack:
            yield stack

    @pytest.mark.parametrize(
        ("arguments", "message"),
        [
            (("--stack", "other"), "there is no stack named 'other'"),
            (("--endpoint-url", "127.0.0.1:4566"), "is not a URL"),
            (("--region", "no region"), "no region"),
        ],
    )
    def test_a_wrong_option_gives_one_line(self, cli, arguments, message):
        code, _, err = cli("status", *arguments)
        assert code == 1 and message in err and err.count("\n") == 1

    def test_a_denied_call_gives_one_line(self, cli):
        with Stubber(client("cloudformation")) as stubber:
            stubber.add_client_error("describe_stacks", "AccessDenied", "not authorized", 403)
            assert cli("redrive") == (1, "", "error: AWS refused DescribeStacks (AccessDenied): not authorized\n")

    @pytest.mark.parametrize(
        ("kind", "content"),
        [
            ("feed", "merchant,offer_id,product_id\nshop,o1,p1\n"),
            ("feed", "<!DOCTYPE html><html><body>Not found</body></html>"),
            ("feed", ""),
            ("catalog", '{"id": "o1", "title": "Kettle"}\n'),
            ("catalog", "merchant,id,category,title,price\nshop,o1,Kettles,Kettle,19.99\n"),
            ("matches", "id,category,title\np1,Kettles,Kettle\n"),
            ("settings", "id,category,title\n"),
        ],
    )
    def test_a_file_of_another_kind_is_not_sent(self, cli, tmp_path, moto, kind, content):
        inputs = Deployment.find(moto.name).resources.inputs
        before = inputs.files("")
        (tmp_path / "wrong").write_text(content)
        usable = [write_feed(tmp_path / "fine.jsonl", 1)] if kind == "feed" else []
        code, _, err = cli("upload", kind, *usable, "wrong")
        assert code == 1 and err.startswith("error: wrong") and inputs.files("") == before

    def test_status_gives_counts_and_rejected_rows(self, cli, tmp_path, moto):
        key = "feeds/Café + \x1b[31m/a.jsonl"
        cli("upload", "feed", write_feed(tmp_path / "a.jsonl", 3, '{"id": "x"}\n'), "--merchant", "Café + \x1b[31m")
        assert "a.jsonl: not read yet" in cli("status")[1]
        moto.drain()
        assert feed_status(cli, key)["counts"] == {"waiting": 3, "rejected": 1}
        out = cli("status")[1]
        assert "  rejected line 4: no title\n" in out and "\x1b" not in out

    def test_status_says_why_a_feed_was_refused(self, cli, moto):
        Deployment.find(moto.name).resources.inputs.write_bytes("feeds/page.html", b"<!DOCTYPE html><html></html>")
        moto.drain()
        assert "  refused: feeds/page.html" in cli("status")[1]

    def test_a_shrunken_feed_withdraws_only_when_allowed(self, cli, tmp_path, moto):
        for count in (40, 2):
            cli("upload", "feed", write_feed(tmp_path / "b.jsonl", count))
            moto.drain()
        assert feed_status(cli, "feeds/b.jsonl")["counts"] == {"waiting": 40}
        assert "  notice: " in cli("status")[1]
        cli("upload", "feed", "b.jsonl", "--allow-shrink")
        moto.drain()
        assert feed_status(cli, "feeds/b.jsonl")["counts"] == {"withdrawn": 38, "waiting": 2}

    @pytest.mark.parametrize("queue", ["feeds", "offers"])
    def test_redrive_recovers_dead_letters(self, cli, tmp_path, moto, queue):
        cli("upload", "feed", write_feed(tmp_path / f"{queue}.jsonl", 1))
        with pytest.MonkeyPatch.context() as patch:
            patch.delattr(Resources, queue)
            moto.drain()
        assert f"Dead letters: 1 for {queue};" in cli("status")[1]
        assert cli("redrive")[1] == f"Dead letters sent back: 1 for {queue}\n"
        moto.drain()
        assert "Dead letters: none" in cli("status")[1]
        assert Deployment.find(moto.name).resources.offers.get([(queue, "o0")])
