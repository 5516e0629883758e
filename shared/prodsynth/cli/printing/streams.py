"""Records go to standard output, messages to standard error."""

import re
import sys

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]+")


def printable(text: str) -> str:
    """One line with no control characters, so that merchants' text cannot drive the terminal."""
    return _CONTROLS.sub(" ", text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def show(line: str) -> None:
    print(printable(line))


def emit(record: object) -> None:
    """JSON need not escape every character that a terminal acts on, so the rest are escaped here."""
    import msgspec

    line = _CONTROLS.sub(_escaped, msgspec.json.encode(record).decode())
    sys.stdout.buffer.write(line.encode() + b"\n")


def _escaped(controls: re.Match[str]) -> str:
    return "".join(f"\\u{ord(character):04x}" for character in controls[0])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
