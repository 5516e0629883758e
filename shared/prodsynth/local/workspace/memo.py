"""What a workspace's last run worked out, by a digest of what it was worked out from. It is safe to delete."""

import hashlib
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import msgspec

from prodsynth.errors import ProdsynthError

FORMAT = 2
MEMO_FILE = "memo.sqlite"
CACHE_KIB = 64_000

Recall = Callable[[bytes], bytes | None]

_encode = msgspec.msgpack.Encoder().encode


def digest(*inputs: object) -> bytes:
    return hashlib.blake2b(_encode(inputs), digest_size=16).digest()


class Memo:
    """Each run writes a new file, so forked workers can read the old one, and nothing unused stays."""

    def __init__(self, earlier: Path | None = None, draft: sqlite3.Connection | None = None) -> None:
        self._earlier, self._draft = earlier, draft

    def forget(self) -> None:
        self._earlier = None

    @contextmanager
    def recalling(self) -> Iterator[Recall]:
        if self._earlier is None:
            yield lambda _: None
            return
        with closing(sqlite3.connect(f"{self._earlier.absolute().as_uri()}?immutable=1", uri=True)) as store:

            def recall(key: bytes) -> bytes | None:
                with suppress(sqlite3.DatabaseError):  # then it is worked out again
                    for (value,) in store.execute("SELECT value FROM results WHERE key = ?", (key,)):
                        return bytes(value)
                return None

            yield recall

    def keep(self, results: Iterable[tuple[bytes, bytes]]) -> None:
        if self._draft:
            self._draft.executemany("REPLACE INTO results VALUES (?, ?)", results)


@contextmanager
def remembering(path: Path) -> Iterator[Memo]:
    draft_path = path.with_name(f".{path.name}")
    draft_path.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(draft_path)) as draft:
            draft.executescript(
                # Digests arrive in no order, so their index must fit the cache.
                f"PRAGMA page_size = 16384; PRAGMA cache_size = -{CACHE_KIB};"
                f"PRAGMA journal_mode = OFF; PRAGMA user_version = {FORMAT};"
                "CREATE TABLE results (key BLOB PRIMARY KEY, value BLOB)"
            )
            yield Memo(path if path.is_file() else None, draft)
            draft.commit()
        draft_path.replace(path)
    except sqlite3.OperationalError as error:
        raise ProdsynthError(f"{path}: cannot be written: {error}") from error
    finally:
        draft_path.unlink(missing_ok=True)
