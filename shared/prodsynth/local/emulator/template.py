"""Reads template.yaml and translates it to the plain CloudFormation that moto can deploy."""

import copy
import functools
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from samtranslator.model.exceptions import InvalidDocumentException
from samtranslator.parser.parser import Parser
from samtranslator.translator.translator import Translator
from samtranslator.yaml_helper import yaml_parse

from prodsynth.errors import ProdsynthError

Json = dict[str, Any]

_UNUSED_UPLOAD = "s3://unused/unused"  # the translator insists on what `sam package` would have put there


@dataclass(frozen=True)
class Template:
    body: Json
    code_folders: dict[str, Path]  # by the function's logical id

    def properties(self, resource_type: str) -> dict[str, Json]:
        return _properties(self.body, resource_type)


def find_template() -> Path:
    package = Path(__file__).resolve().parents[2]
    in_wheel = package / "stack" / "template.yaml"
    return in_wheel if in_wheel.exists() else package.parents[1] / "template.yaml"


def translate(path: Path, parameters: Mapping[str, str]) -> Template:
    source = copy.deepcopy(_parse(path.read_text(encoding="utf-8")))
    _check_parameters(path, source.get("Parameters", {}), parameters)

    code_folders = {}
    for logical_id, function in _properties(source, "AWS::Serverless::Function").items():
        code_folders[logical_id] = path.parent / function["CodeUri"]
        function["CodeUri"] = _UNUSED_UPLOAD
    for layer in _properties(source, "AWS::Serverless::LayerVersion").values():
        layer["ContentUri"] = _UNUSED_UPLOAD
    definitions = {}
    for logical_id, machine in _properties(source, "AWS::Serverless::StateMachine").items():
        definitions[logical_id] = (path.parent / machine["DefinitionUri"]).read_text(encoding="utf-8")
        machine["DefinitionUri"] = _UNUSED_UPLOAD

    translator = Translator({}, Parser())
    try:
        body = translator.translate(source, dict(parameters))
    except InvalidDocumentException as error:
        raise ProdsynthError(f"{path}: {' '.join(cause.message for cause in error.causes)}") from error
    finally:
        translator.metrics.publish()  # to nowhere; unpublished metrics cause a warning

    for logical_id, machine in _properties(body, "AWS::StepFunctions::StateMachine").items():
        del machine["DefinitionS3Location"]
        machine["DefinitionString"] = _substituted(definitions[logical_id], machine.pop("DefinitionSubstitutions", {}))
    for logical_id, queue in _properties(body, "AWS::SQS::Queue").items():
        if queue.get("FifoQueue"):  # the name that moto would generate lacks the suffix
            queue.setdefault("QueueName", {"Fn::Sub": f"${{AWS::StackName}}-{logical_id}.fifo"})
    return Template(body, code_folders)


def as_text(value: object) -> str:
    """A scalar as CloudFormation passes it on: `true`, not `True`."""
    return value if isinstance(value, str) else json.dumps(value)


@functools.cache
def _parse(text: str) -> Any:
    return yaml_parse(text)


def _check_parameters(path: Path, declared: Json, given: Mapping[str, str]) -> None:
    """moto ignores a parameter that the template lacks, and any value passes."""
    for name, value in given.items():
        if name not in declared:
            raise ProdsynthError(f"{path} has no parameter {name}")
        allowed = [as_text(choice) for choice in declared[name].get("AllowedValues", [value])]
        if value not in allowed:
            raise ProdsynthError(f"{path}: parameter {name} is {value!r}, not one of {', '.join(allowed)}")


def _properties(template: Json, resource_type: str) -> dict[str, Json]:
    return {
        logical_id: resource.get("Properties", {})
        for logical_id, resource in template["Resources"].items()
        if resource["Type"] == resource_type
    }


def _substituted(definition: str, substitutions: Json) -> Json:
    # moto ignores DefinitionSubstitutions, and its Fn::Sub would turn the context path `$$` into `$`.
    parts: list[Any] = re.split(r"\$\{(\w+)\}", definition)
    parts[1::2] = [substitutions[name] for name in parts[1::2]]
    return {"Fn::Join": ["", parts]}
