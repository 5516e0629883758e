"""The time of `prodsynth --help` and of importing each handler, in a new interpreter whose own start is included."""

import subprocess
import sys
from pathlib import Path
from statistics import median

from measuring import PRODSYNTH, seconds_of

ROUNDS = 5
ROOT = Path(__file__).parents[1]


def start_time(*command: str, folder: Path = ROOT) -> float:
    def start() -> None:
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    return median(seconds_of(start) for _ in range(ROUNDS))


if __name__ == "__main__":
    print(f"prodsynth --help: {start_time(*PRODSYNTH, '--help'):.2f} s, the median of {ROUNDS}")
    for handler in sorted(ROOT.glob("functions/*/app.py")):
        seconds = start_time(sys.executable, "-c", "import app", folder=handler.parent)
        print(f"  import {handler.parent.name}: {seconds:.2f} s", flush=True)
