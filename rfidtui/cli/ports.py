"""`ports`. It must start fast, so it imports little."""

import click

from rfidtui.cli.output import say, show_json, show_table
from rfidtui.cli.plain_flags import plain_flags
from rfidtui.links.ports import list_ports


@click.command()
@plain_flags
def ports(as_json: bool) -> None:
    """List the serial ports, without opening any.

    Example: rfidtui ports --json
    """
    found = list_ports()
    if not found:
        say("No serial port was found. Plug in an adapter, or try `rfidtui demo`.")
    elif as_json:
        for p in found:
            show_json(
                {"port": p.port, "description": p.description, "stable_id": p.stable_id or None}
            )
    else:
        show_table((p.port, p.description, p.stable_id) for p in found)
