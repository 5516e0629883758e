"""What waiting and host leases would cost a million pages, from slow loopback shops at the default rate. Linux only."""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest import mock

from prices import PRICES

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.storage.fetching.host_leases import HostLeases
from prodsynth.local.emulator.moto_stack import MotoStack

HOSTS = (1, 4, 16, 32)
PAGES_OF_HOST = 40
ANSWER_SECONDS = 0.3
FETCHER = "ExtractPagesFunction"
PAGE = b"<h1>Kettle</h1><table><tr><th>Body</th><td>Steel</td></tr></table>"


class SlowShop(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self) -> None:
        time.sleep(ANSWER_SECONDS)
        self.send_response(404 if self.path == "/robots.txt" else 200)
        self.send_header("Content-Length", str(len(PAGE)))
        self.end_headers()
        self.wfile.write(PAGE)

    def log_message(self, *_: object) -> None:
        pass


@contextmanager
def shop(address: str) -> Iterator[str]:
    with ThreadingHTTPServer((address, 0), SlowShop) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://{address}:{server.server_port}"
        server.shutdown()


def measure(hosts: int) -> None:
    counting = mock.patch.object(HostLeases, "_move", autospec=True, side_effect=HostLeases._move)
    with ExitStack() as open_shops, MotoStack({"AllowPrivateHosts": "true"}) as stack, counting as lease_writes:
        resources = Deployment.find(stack.name).resources
        for number in range(hosts):
            home = open_shops.enter_context(shop(f"127.0.0.{number + 2}"))
            rows = (json.dumps({"id": at, "title": "Kettle", "url": f"{home}/{at}"}) for at in range(PAGES_OF_HOST))
            resources.inputs.write_bytes(f"feeds/{number}/feed.jsonl", "\n".join(rows).encode())
        for queue in ("FeedsQueue", "OffersQueue", "RevisitQueue"):
            source = stack.source(queue)
            start = time.monotonic()
            while stack.poller.deliver(source):
                pass
            seconds = time.monotonic() - start
        stack.drain()
        pages = sum(bool(row.visit and row.visit.page) for row in resources.offers.scan())
        gigabyte_seconds = seconds * stack.lambdas.functions[FETCHER].memory_mb / 1024
    waiting = gigabyte_seconds * PRICES["Lambda", "GB-seconds of waiting for AWS"] * 1e6 / pages
    leases = lease_writes.call_count * PRICES["DynamoDB", "write units"] * 1e6 / pages
    dollars = f"${waiting + leases:.2f} a million, of which ${leases:.2f} for leases"
    print(f"{hosts} hosts: {pages:,} pages in {seconds:.1f} s, {dollars}", flush=True)


if __name__ == "__main__":
    for count in HOSTS:
        measure(count)
