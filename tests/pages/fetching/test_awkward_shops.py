import gzip
import shutil
import ssl
import subprocess
from contextlib import closing

import pytest

from prodsynth.local.workspace.pages import StoredPages
from prodsynth.pages.fetching.fetch import visit_pages
from prodsynth.settings import FetchSettings
from shops import PAGE, scripted_shop

SETTINGS = FetchSettings(allow_private_hosts=True, requests_per_second=1000)
BODY = PAGE[2]


def visit(url, settings=SETTINGS, **options):
    [found] = visit_pages([url], settings, **options)
    return found


@pytest.mark.parametrize(
    "script",
    [
        [(302, {"Location": "/a", "Set-Cookie": "seen=1; Path=/"}, b""), PAGE],
        [(200, {}, b'<meta http-equiv="Refresh" content="0;URL=\'/b\'">')],
        [(200, {"Content-Encoding": "gzip"}, BODY)],
        [(200, {}, gzip.compress(BODY))],
        [(103, {"Link": "</a.css>"}, b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%b" % (len(BODY), BODY))],
    ],
)
def test_the_page_is_reached(script):
    with scripted_shop() as shop:
        shop.scripts["/a"] = list(script)
        assert visit(shop.url + "/a").page.title == "Kettle"
        assert shop.headers[-1]["Cookie"] == ("seen=1" if script[0][0] == 302 else None)


def test_an_encoding_that_was_not_asked_for_is_named():
    with scripted_shop() as shop:
        shop.scripts["/a"] = [(200, {"Content-Encoding": "br"}, b"\x1b\x72\x02")]
        assert "'br'" in visit(shop.url + "/a").problem


def test_a_stored_page_outlasts_its_run_and_a_bot_challenge(tmp_path):
    stale = FetchSettings(allow_private_hosts=True, requests_per_second=1000, fresh_days=0)
    with scripted_shop() as shop:
        shop.scripts["/a"] = [PAGE, (200, {}, b"<h1>Checking your browser</h1>")]
        for _ in range(2):
            with closing(StoredPages(tmp_path / "pages")) as stored:
                stored.keep(found := visit(shop.url + "/a", stale, earlier=stored))
        assert found.page.attributes == (("Body", "Steel"),) and "no longer shows" in found.problem


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
@pytest.mark.parametrize(
    ("name", "trusted", "read"), [("shop.test", True, True), ("shop.test", False, False), ("other.test", True, False)]
)
def test_https_needs_a_trusted_certificate_for_the_host(tmp_path, monkeypatch, name, trusted, read):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    request += f" -subj /CN={name} -addext subjectAltName=DNS:{name}"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    if trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with scripted_shop(context) as shop:
        found = visit(f"https://shop.test:{shop.server_port}/a", resolve=lambda *_: ["127.0.0.1"])
    assert found.page.title == "Kettle" if read else "could not connect securely" in found.problem
