"""The manual's commands work as typed. The README's stack walk-through is in tests/local/emulator/test_serve.py."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from prodsynth.settings import parse_settings

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_getting_started_and_the_readmes_run(tmp_path):
    [readme] = (block for block in blocks("README.md", "sh") if "prodsynth run" in block)
    (tmp_path / "out").symlink_to(tmp_path)  # where `make demo` leaves the sample
    (tmp_path / ".venv").symlink_to(sys.prefix)
    [python] = blocks("docs/getting-started.md", "python")
    script = "".join(blocks("docs/getting-started.md", "sh")) + f"python - <<'END'\n{python}END\ncd ../..\n{readme}"
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", script],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    assert "ignored" not in done.stdout
    shown = "".join(blocks("docs/getting-started.md", "text")).replace("…", "").splitlines()
    assert shown and [line for line in shown if line not in done.stdout] == []
    assert all((tmp_path / "demo/sample" / folder / "report.html").exists() for folder in ("results", "evaluation"))


def test_the_settings_example_is_valid():
    [example] = blocks("docs/getting-started.md", "toml")
    assert parse_settings(example.encode(), "example").min_confidence == 0.5


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
