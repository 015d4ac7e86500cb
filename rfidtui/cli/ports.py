"""`rfidtui ports`. It must start fast, so it imports little."""

import json

import click

from rfidtui.core.text import printable
from rfidtui.links.ports import list_ports


@click.command(epilog="Example: rfidtui ports --json")
@click.option("--json", "as_json", is_flag=True, help="One JSON object for each line.")
def ports(as_json: bool) -> None:
    """List the serial ports, without opening any."""
    found = list_ports()
    if not found:
        click.echo("No serial port was found. Plug in an adapter, or try `rfidtui demo`.", err=True)
    rows = [(p.port, p.description, p.stable_id) for p in found]
    widths = [max(len(printable(cell)) for cell in column) for column in zip(*rows, strict=True)]
    for row in rows:
        if as_json:
            port, description, stable_id = row
            record = {"port": port, "description": description, "stable_id": stable_id or None}
            click.echo(json.dumps(record))
        else:
            cells = (printable(cell).ljust(width) for cell, width in zip(row, widths, strict=True))
            click.echo("  ".join(cells).rstrip())
