import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts/check_artifacts.py"
TEMPLATE = """
Globals: {Function: {Handler: app.handler, Layers: [!Ref Layer]}}
Resources:
  Layer: {Type: AWS::Serverless::LayerVersion, Properties: {ContentUri: Layer}}
  Work: {Type: AWS::Serverless::Function, Properties: {CodeUri: Work}}
"""


@pytest.mark.parametrize(
    ("imports", "layer_mib", "status", "message"),
    [
        ("boto3, in_layer", 1, 0, "1.0 MiB  ok"),
        ("msgspec", 1, 1, "No module named 'msgspec'"),
        ("in_layer", 251, 1, "over Lambda's limit"),
    ],
)
def test_built_functions_must_fit_and_stand_alone(tmp_path, imports, layer_mib, status, message):
    (tmp_path / "template.yaml").write_text(TEMPLATE)
    (tmp_path / "Work").mkdir()
    (tmp_path / "Work/app.py").write_text(f"import {imports}\nhandler = print")
    (tmp_path / "Layer/python").mkdir(parents=True)
    (tmp_path / "Layer/python/in_layer.py").touch()
    with (tmp_path / "Layer/python/ballast").open("wb") as file:
        file.truncate(layer_mib * 2**20)

    done = subprocess.run([sys.executable, SCRIPT, tmp_path], capture_output=True, text=True)
    assert done.returncode == status
    assert message in done.stdout + done.stderr
