"""Other ways to quote a CSV cell, rewritten as the usual one."""

import re
from collections.abc import Callable, Sequence

_SINGLE_HEADER = re.compile(r"'[^']+'(?:([,;\t|])'[^']*')+\s*")
_SINGLE_CELL = re.compile(r"(?<![^,;\t|])'((?:[^']|''|'(?![,;\t|\r\n]|$))*+)'")
# After a backslash that ends a cell, as in a Windows path, the next cell opens with a quote or the line ends.
_ESCAPED_QUOTE = re.compile(r'(?<!\\)\\"(?![,;\t|\r\n]|$|"[^,;\t|\r\n])')


def requoting_for(opening: Sequence[str]) -> Callable[[str], str] | None:
    if any(_SINGLE_HEADER.fullmatch(line) for line in opening[:3]):
        return lambda line: _SINGLE_CELL.sub(
            lambda cell: '"' + cell[1].replace("''", "'").replace('"', '""') + '"', line
        )
    quoted = (line for line in opening if line.startswith('"') or re.search(r'[,;\t|]"', line))
    if any(_ESCAPED_QUOTE.search(line) for line in quoted):
        return lambda line: re.sub(r'\\([\\"])', lambda found: '""' if found[1] == '"' else "\\", line)
    return None
