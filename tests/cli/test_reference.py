"""docs/reference.md lists what the code has, and nothing else."""

import json
import re
from pathlib import Path
from typing import get_args

import msgspec
import typer
from samtranslator.yaml_helper import yaml_parse

from prodsynth.cli import app
from prodsynth.records import DoubtKind, Status
from prodsynth.settings import Settings
from prodsynth.synthesis.identity.similarity.matching import ACCESSORY, AMBIGUOUS, NO_KEY, NO_NAME
from prodsynth.synthesis.reconcile import NO_CATEGORY

ROOT = Path(__file__).parents[2]
TABLES = [
    [[cell.strip() for cell in line.replace("`", "").split("|")[1:-1]] for line in table.splitlines()[2:]]
    for table in re.findall(r"(?:^\|.*\n)+", (ROOT / "docs/reference.md").read_text(), re.MULTILINE)
]
COMMANDS, STACK_FLAGS, SETTINGS, PARAMETERS, STATUSES, REASONS, _, DOUBTS, _ = TABLES


def names(table, column=0):
    return {row[column] for row in table} - {""}


def commands(group, *path):
    for name, command in group.commands.items():
        yield from (
            commands(command, *path, name) if hasattr(command, "commands") else [(" ".join((*path, name)), command)]
        )


def test_commands_and_their_flags():
    groups = {"stack": names(STACK_FLAGS), "settings": {"--settings", *names(SETTINGS, 2)}, "": set()}
    listed = {
        re.match(r"[a-z ]+", usage)[0].strip(): {flag for one in flags.split(", ") for flag in groups.get(one, {one})}
        for usage, _, flags in COMMANDS
    }
    found = dict(commands(typer.main.get_command(app)))
    assert listed == {
        name: {flag for one in command.params for flag in (*one.opts, *one.secondary_opts) if flag.startswith("--")}
        for name, command in found.items()
    }
    assert [(name, one.name) for name, command in found.items() for one in command.params if not one.help] == []


def test_settings_and_parameters_with_their_defaults():
    defaults = msgspec.to_builtins(Settings())
    defaults |= {f"fetch.{name}": value for name, value in defaults.pop("fetch").items()}
    assert {name: json.loads(default) for name, default, *_ in SETTINGS} == defaults
    parameters = yaml_parse((ROOT / "template.yaml").read_text())["Parameters"]
    own = {name: str(one["Default"]) for name, one in parameters.items() if name not in names(SETTINGS, 3)}
    assert {name: default for name, default, _ in PARAMETERS} == own
    assert names(SETTINGS, 3) - parameters.keys() == {"the file"}


def test_statuses_reasons_and_doubts():
    assert names(STATUSES) == set(get_args(Status))
    assert names(REASONS) == {NO_CATEGORY, NO_KEY, NO_NAME, ACCESSORY, AMBIGUOUS}
    assert names(DOUBTS) == set(get_args(DoubtKind))
