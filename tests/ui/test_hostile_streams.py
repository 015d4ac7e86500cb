"""Foreign text stays text, and a long stream stays in bounds."""

import pytest

from rfidtui.core.events import Notice, Sighting, State, Status, TagEvent, Traffic
from rfidtui.core.frames import Frame, Role
from rfidtui.core.identity import Head, Identity, Tag
from rfidtui.core.text import printable
from rfidtui.jobs.tag_table import MOST_TAGS
from rfidtui.links import ports
from rfidtui.ui.traffic_log import MOST_ENTRIES
from tests.streams import serial_tag, uid
from tests.ui.support import running

HOSTILE = "A[/]B[b]\x1b[2J"


@pytest.mark.parametrize("size", [(80, 24), (140, 40)])
async def test_markup_and_escapes_are_shown_as_they_are(monkeypatch, size):
    shown = printable(HOSTILE)
    monkeypatch.setattr(ports, "list_ports", lambda: [ports.PortInfo("COM[/]3", HOSTILE, "")])
    async with running("iph350", size=size) as user:
        await user.until(lambda: user.app.status.watching)
        user.app.session.close()
        await user.until(lambda: user.app.status.state is State.CLOSED)
        feed = user.app.session.engine.feed
        for event in (
            Status(State.CONNECTED, Identity(HOSTILE, "", (Head(1, HOSTILE),)), watching=(1,)),
            TagEvent(1.0, Sighting.ARRIVED, Tag(1, b"\1", HOSTILE, b"ID[b]42[/]")),
            Traffic(1.0, Frame(Role.UNASKED, b"\1", f"says {HOSTILE}")),
            Notice(1.0, f"note {HOSTILE}"),
        ):
            feed.add(event)
        feed.flush()
        await user.sees(f"· {shown}", f"● 01 {shown}", "ID[b]42[/]", f"note {shown}")
        await user.press("slash")
        await user.paste("[/]", "enter")
        await user.sees("filter [/]")
        await user.press("enter")
        await user.sees(f"Chip {shown}")
        await user.press("escape", "1")
        await user.sees(f"COM[/]3 {shown}")
        await user.press("enter")
        await user.sees("Which reader is on COM[/]3?")
        await user.press("escape", "4")
        await user.sees(f"says {shown}")
        assert "\x1b" not in user.text


async def test_a_long_stream_is_counted_in_full_and_kept_in_bounds():
    count = 25_000
    async with running("identcontrol") as user:
        connection = user.app.connection
        await user.until(lambda: any("no tag" in e.frame.summary for e in connection.log.shown))
        user.sim.send(b"".join(serial_tag(uid(number)) for number in range(count)))
        await user.sees(f"of {count} seen", f"● {uid(count - 1).hex().upper()}")
        assert connection.tags.reads == count
        assert len(connection.tags) <= MOST_TAGS + 1
        assert len(connection.log.shown) == MOST_ENTRIES
        await user.press("end", "l", "home", "4")
        await user.sees(f"tag {uid(count - 1).hex().upper()}")
