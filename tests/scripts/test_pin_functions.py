import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts/pin_functions.py"
# Each is installed and locked at 1.0.
PACKAGES = {
    "boto3": ["in-runtime"],
    "in-runtime": [],
    "in-layer": ["in-runtime"],
    "top": ["Middle_Man", "in-layer", "in-runtime", "old; python_version < '3.13'", "optional; extra == 'more'"],
    "middle-man": ["bottom; python_version >= '3.13'"],
    "bottom": ["top"],
    "old": [],
    "optional": [],
}
STAGE_IN, STAGE_PINS = "functions/stage/requirements.in", "functions/stage/requirements.txt"


def pin(root: Path, *options: str) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"PYTHONPATH": str(root / "site")}
    return subprocess.run([sys.executable, SCRIPT, root, *options], env=environment, capture_output=True, text=True)


def pins(path: Path) -> list[str]:
    return path.read_text().splitlines()[1:]


@pytest.fixture
def root(tmp_path: Path) -> Path:
    files = {
        "template.yaml": "Globals: {Function: {Runtime: python3.13}}",
        "requirements.txt": "".join(f"{name}==1.0\n" for name in PACKAGES),
        "shared/requirements.in": "in-layer\n",
        "functions/stage/app.py": "",
        STAGE_IN: "# A comment.\ntop  # Another.\n",
    }
    for name, needs in PACKAGES.items():
        lines = [f"Name: {name}", "Version: 1.0", *(f"Requires-Dist: {each}" for each in needs)]
        files[f"site/{name.replace('-', '_')}-1.0.dist-info/METADATA"] = "\n".join(lines)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert pin(tmp_path).returncode == 0
    return tmp_path


def test_pins_hold_what_lambda_needs_and_nothing_else_supplies(root: Path) -> None:
    assert pins(root / "shared/requirements.txt") == ["in-layer==1.0"]
    assert pins(root / STAGE_PINS) == ["bottom==1.0", "middle-man==1.0", "top==1.0"]
    assert pin(root, "--check").returncode == 0


def test_extras_and_named_packages_are_pinned(root: Path) -> None:
    (root / STAGE_IN).write_text("top[more]\nin-runtime\n")
    assert pin(root).returncode == 0
    assert {"optional==1.0", "in-runtime==1.0"} < set(pins(root / STAGE_PINS))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (STAGE_PINS, "bottom==1.0", "bottom==0.9", f"{STAGE_PINS} is out of date"),
        ("shared/requirements.txt", "==1.0", "", "shared/requirements.txt is out of date"),
        (STAGE_IN, "top", "top\noptional", f"{STAGE_PINS} is out of date"),
        (STAGE_IN, "top", "unknown", "unknown is not in the lock"),
        (STAGE_IN, "top", "top>=2", "excludes the lock's 1.0"),
        ("requirements.txt", "bottom==1.0", "bottom==2.0", "the lock has bottom 2.0 for Lambda"),
    ],
)
def test_drift_fails_the_check(root: Path, name: str, old: str, new: str, message: str) -> None:
    (root / name).write_text((root / name).read_text().replace(old, new))
    before = pins(root / STAGE_PINS)
    done = pin(root, "--check")
    assert done.returncode == 1
    assert message in done.stderr
    assert pins(root / STAGE_PINS) == before


def test_a_function_must_name_what_it_needs(root: Path) -> None:
    (root / STAGE_IN).unlink()
    done = pin(root, "--check")
    assert done.returncode == 1
    assert f"{STAGE_IN} is missing" in done.stderr
