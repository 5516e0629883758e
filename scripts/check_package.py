"""Checks that the wheel, and the last commit as a git URL, install with pip and work outside the checkout."""

import os
import subprocess
import sys
import venv
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote
from zipfile import ZipFile

CHECKOUT = Path(__file__).resolve().parent.parent


def call(*command: str | Path, cwd: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")


def build_wheel(folder: Path) -> Path:
    """`build` makes the wheel from the sdist, so this checks both."""
    call(sys.executable, "-m", "build", "--outdir", folder, CHECKOUT, cwd=folder)
    [wheel] = folder.glob("*.whl")
    with ZipFile(wheel) as archive:
        names = archive.namelist()
    if strays := [name for name in names if not name.startswith(("prodsynth/", "prodsynth-"))]:
        sys.exit(f"the wheel installs files outside prodsynth: {strays}")
    if "prodsynth/stack/template.yaml" not in names:
        sys.exit("the wheel lacks the stack's template")
    return wheel


def check_install(requirement: str, runner: str, folder: Path) -> None:
    pip, prodsynth = folder / "venv/bin/pip", folder / "venv/bin/prodsynth"
    call(pip, "uninstall", "--yes", "prodsynth", cwd=folder)
    call(pip, "install", "--no-compile", "--constraint", CHECKOUT / "requirements.txt", requirement, cwd=folder)
    demo, rerun = folder / f"demo-{runner}", folder / f"run-{runner}"
    call(prodsynth, "demo", "--on", runner, "--out", demo, cwd=folder)
    feeds = sorted(path for path in demo.glob("sample/*.jsonl") if path.stem != "catalog")
    catalog, matches = demo / "sample/catalog.jsonl", demo / "sample/matches.csv"
    call(prodsynth, "run", "--catalog", catalog, "--matches", matches, "--out", rerun, *feeds, cwd=folder)
    for out in (demo, rerun):
        if not (out / "products.jsonl").read_bytes():
            sys.exit(f"{requirement}: {out.name} made no products")
    print(f"ok: {requirement}: run, and demo --on {runner}")


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "venv", with_pip=True, symlinks=True)
        # Without extras first, which shows that the direct runner needs none of them.
        check_install(str(build_wheel(folder)), "direct", folder)
        # Older pips refuse a named requirement whose URL has no host.
        check_install(f"prodsynth[moto] @ git+file://localhost{quote(str(CHECKOUT))}", "moto", folder)


if __name__ == "__main__":
    main()
