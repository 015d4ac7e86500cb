"""`completion`, and what it offers for the arguments that are no fixed choice."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from rfidtui.cli.output import show

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion(ctx: click.Context, shell: str) -> None:
    """Print a shell's script for completing commands and flags.

    Example: eval "$(rfidtui completion bash)"
    """
    from click.shell_completion import get_completion_class

    script = get_completion_class(shell)
    assert script
    show(*script(ctx.find_root().command, {}, "rfidtui", "_RFIDTUI_COMPLETE").source().splitlines())


def complete_port(ctx: click.Context, param: object, start: str) -> list["CompletionItem"]:
    from rfidtui.links.ports import list_ports

    return _names_or_files((found.port for found in list_ports()), start)


def complete_profile(ctx: click.Context, param: object, start: str) -> list["CompletionItem"]:
    from rfidtui.jobs.profile_library import list_profiles

    return _names_or_files((item.name for item in list_profiles()[0]), start)


def _names_or_files(names: Iterable[str], start: str) -> list["CompletionItem"]:
    """Never both, as bash drops the names once it is asked for files."""
    from click.shell_completion import CompletionItem

    found = [CompletionItem(name) for name in names if name.startswith(start)]
    return found or [CompletionItem(start, type="file")]
