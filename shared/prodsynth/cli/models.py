"""`prodsynth retrain` and `prodsynth model`."""

from typing import Annotated

import typer

from prodsynth.cli import options
from prodsynth.cli.printing.streams import emit, say, show

commands = typer.Typer()
model = options.group("model", "List the stack's models, or go back to one.")
commands.add_typer(model)


@commands.command()
def retrain(
    force: Annotated[bool, typer.Option("--force", help="Publish the model even if it does worse.")] = False,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Train a model on the stack's stored offers, and wait for it."""
    connection = options.connect(stack, endpoint_url, region)
    say("Training. It goes on in the stack if this command is stopped.")
    show(connection.retrain(force=force).sentence)


@model.command("list")
def list_models(
    as_json: options.Json = False,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """List the models, newest first, with their held-out scores."""
    models = options.connect(stack, endpoint_url, region).models()
    if not models:
        say("There is no model yet: `prodsynth retrain` makes one.")
    for summary in models:
        if as_json:
            emit(summary)
            continue
        state = "in use" if summary.current else "published" if summary.published else "unpublished"
        score = "-" if summary.score is None else f"{summary.score:.3f}"
        show(f"{summary.version}  {state:<11}  {score:>5}  {summary.note}")


@model.command()
def rollback(
    version: Annotated[str | None, typer.Argument(metavar="[VERSION]", help="By default, the one before.")] = None,
    stack: options.Stack = options.STACK,
    endpoint_url: options.EndpointUrl = None,
    region: options.Region = None,
) -> None:
    """Put a stored model in use, and reconcile the offers with it."""
    chosen = options.connect(stack, endpoint_url, region).rollback(version)
    show(f"Model {chosen} is in use, and the stored offers are queued for it.")
