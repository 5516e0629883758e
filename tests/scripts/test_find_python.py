import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts/find_python.sh"
VERSION = f"3.{sys.version_info.minor}"
REAL = Path(sys.executable).resolve()


def stub(path: Path, command: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{command}\n")
    path.chmod(0o755)


def find(home: Path) -> subprocess.CompletedProcess[str]:
    """Only stubs are on the PATH, so nothing is downloaded."""
    command = [shutil.which("bash") or "bash", str(SCRIPT), VERSION, "got"]
    environment = {"PATH": str(home / "bin"), "HOME": str(home)}
    return subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("folder", ["bin", ".pyenv/versions/any/bin", "got/any/bin"])
def test_it_finds_the_real_interpreter_past_a_dead_shim(tmp_path: Path, folder: str) -> None:
    stub(tmp_path / f"bin/python{VERSION}", "exit 127")
    stub(tmp_path / folder / f"python{VERSION}", f'exec "{REAL}" "$@"')
    assert find(tmp_path).stdout == f"{REAL}\n"


@pytest.mark.parametrize("installer", ["micromamba", "uv"])
def test_it_installs_one_with_whatever_works(tmp_path: Path, installer: str) -> None:
    stub(tmp_path / "bin/micromamba", "exit 1")
    stub(tmp_path / f"download/any/bin/python{VERSION}", f'exec "{REAL}" "$@"')
    stub(tmp_path / "bin" / installer, f"echo progress; {shutil.which('mv')} download got")
    assert find(tmp_path).stdout == f"{REAL}\n"


def test_it_says_what_to_install_when_nothing_works(tmp_path: Path) -> None:
    done = find(tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert f"could not get Python {VERSION}" in done.stderr
