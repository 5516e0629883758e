import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts/check_artifacts.py"
RUNTIME = f"python3.{sys.version_info.minor}"
TEMPLATE = f"""
Globals:
  Function: {{Handler: app.handler, Runtime: {RUNTIME}, Layers: [!Ref Layer]}}
Resources:
  Layer: {{Type: AWS::Serverless::LayerVersion, Properties: {{ContentUri: Layer}}}}
  Work: {{Type: AWS::Serverless::Function, Properties: {{CodeUri: Work}}}}
"""


@pytest.fixture
def build(tmp_path: Path) -> Path:
    (tmp_path / "template.yaml").write_text(TEMPLATE)
    (tmp_path / "Work").mkdir()
    (tmp_path / "Work/app.py").write_text("handler = print")
    (tmp_path / "Layer/python").mkdir(parents=True)
    (tmp_path / "Layer/python/in_layer.py").touch()
    return tmp_path


def expect(build: Path, status: int, message: str) -> None:
    done = subprocess.run([sys.executable, SCRIPT, build, sys.executable], capture_output=True, text=True)
    assert done.returncode == status
    assert message in done.stdout + done.stderr


@pytest.mark.parametrize(
    ("imports", "layer_mib", "status", "message"),
    [
        ("boto3, in_layer", 1, 0, "1.0 MiB  ok"),
        ("msgspec", 1, 1, "No module named 'msgspec'"),
        ("in_layer", 251, 1, "over Lambda's limit"),
    ],
)
def test_built_functions_must_fit_and_stand_alone(
    build: Path, imports: str, layer_mib: int, status: int, message: str
) -> None:
    (build / "Work/app.py").write_text(f"import {imports}\nhandler = print")
    with (build / "Layer/python/ballast").open("wb") as file:
        file.truncate(layer_mib * 2**20)
    expect(build, status, message)


@pytest.mark.parametrize("folder", ["Work", "Layer/python"])
def test_what_is_shipped_must_be_pinned(build: Path, folder: str) -> None:
    (build / folder / "some_lib-2.0.dist-info").mkdir()
    (build / folder / "some_lib-2.0.dist-info/METADATA").write_text("Name: Some_Lib\nVersion: 2.0\n")
    expect(build, 1, "ships some-lib==2.0 unpinned")
    (build / folder / "requirements.txt").write_text("some-lib==2.0\n")
    expect(build, 0, "ok")


def test_the_interpreter_must_be_the_runtime(build: Path) -> None:
    (build / "template.yaml").write_text(TEMPLATE.replace(RUNTIME, "python3.8"))
    expect(build, 1, "runs on python3.8")
