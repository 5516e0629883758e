"""How the time of `prodsynth run` grows from one generated case to another with ten times the offers."""

import argparse
from pathlib import Path

from measuring import skip_without
from run_case import run_case

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("small", type=Path)
    parser.add_argument("large", type=Path)
    arguments = parser.parse_args()
    skip_without(arguments.small, arguments.large)
    small, large = run_case(arguments.small), run_case(arguments.large)
    print(
        f"{large.seconds / small.seconds:.1f} times the time, {large.mebibytes / small.mebibytes:.1f} times the memory"
    )
