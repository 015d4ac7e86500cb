"""The dialogs of the Tags pane."""

import time
from typing import TYPE_CHECKING

from rfidtui.chips.iso15693 import maker_of
from rfidtui.core.errors import InputError
from rfidtui.core.identity import Tag
from rfidtui.core.text import counted
from rfidtui.jobs.export import CSV, JSON_LINES, export_moves, export_tags
from rfidtui.jobs.session import SHARED_WARNING
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.dialogs import ask_file, labelled, tell
from rfidtui.ui.panes.tag_lines import clock, forms
from rfidtui.ui.text import literal
from rfidtui.ui.threads import in_thread

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp
    from rfidtui.ui.panes.tags import TagsPane

_KINDS = {CSV: "CSV", JSON_LINES: "JSON Lines"}


async def show_details(app: "RfidApp", tag: Tag | None) -> None:
    tag = _selected(tag)
    facts = {"Chip": tag.chip or "unknown", "Channel": str(tag.channel)}
    if maker := maker_of(tag.key):
        facts["Maker"] = maker
    if tag.doubt:
        facts["Not sure"] = tag.doubt
    if tag.rssi is not None:
        facts["Signal"] = f"{tag.rssi} of 100"
    for seen in app.connection.tags.rows():
        if seen.place == (tag.channel, tag.key):
            facts["Reads"] = str(seen.reads)
            facts["First seen"] = clock(seen.first, exact=True)
            facts["Last seen"] = clock(seen.last, exact=True)
    await tell(app, "Tag", *labelled(forms(tag).items()), "", *labelled(facts.items()))


async def copy_id(app: "RfidApp", tag: Tag | None) -> None:
    choices = [Choice(text, label, text) for label, text in forms(_selected(tag)).items()]
    if text := await choose(app, "Copy", choices):
        app.copy(text)


async def export(app: "RfidApp", pane: "TagsPane") -> None:
    """What passes the filter, as it stood when the key was pressed."""
    tags, moves = pane.shown_tags(), list(pane.shown_moves())
    if not tags and not moves:
        raise InputError("There is no tag to export.", "Read some tags first, or drop the filter.")
    lists = {"Tags": len(tags), "Arrivals": len(moves)}
    choices = [
        Choice((what, kind), f"{what} as {name}", counted(count, "row"))
        for what, count in lists.items()
        for kind, name in _KINDS.items()
    ]
    if not (chosen := await choose(app, "Export", choices)):
        return
    what, kind = chosen
    name = f"{what.lower()}-{time.strftime('%Y%m%d-%H%M%S')}{kind}"
    if path := await ask_file(app, "Export", "Save as:", name, saving=True):
        if what == "Tags":
            await in_thread(lambda: export_tags(path, tags, kind))
        else:
            await in_thread(lambda: export_moves(path, moves, kind))
        app.notify(f"Saved {counted(lists[what], 'row')} to {path}")


async def switch_stream(app: "RfidApp") -> None:
    engine, status = app.connected().engine, app.status
    if status.watching and not status.standing:
        engine.watch(())
    elif not status.shared:
        engine.watch()
    elif status.standing:
        engine.watch(status.watching)
    else:
        heads = status.identity.channels if status.identity else ()
        choices: list[Choice[tuple[int, ...]]]
        choices = [Choice((channel,), f"Watch channel {channel}") for channel in heads]
        choices += [Choice(heads, "Watch every head")] if len(heads) > 1 else []
        warning = literal(SHARED_WARNING, "warning")
        if channels := await choose(app, "Start the stream?", choices, warning):
            engine.watch(channels)


def _selected(tag: Tag | None) -> Tag:
    if tag is None:
        raise InputError("No tag is selected.", "Hold one in front of a head.")
    return tag
