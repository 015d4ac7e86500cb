"""Choosing a wizard and its head."""

from typing import TYPE_CHECKING

from rfidtui.jobs.wizards.catalogue import WIZARDS
from rfidtui.jobs.wizards.walk import Walk
from rfidtui.jobs.wizards.wizard import Wizard
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.demo import hand_over_tags, hold_tag
from rfidtui.ui.screens.wizard_screen import WizardScreen
from rfidtui.ui.work import run

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


async def open_wizards(app: "RfidApp") -> None:
    session = app.connected()
    able = await run(app, lambda driver: {kind: kind.channels(driver) for kind in WIZARDS})
    choices = (
        Choice(kind, kind.title, kind.brief, kind.summary, _obstacle(app, kind, channels))
        for kind, channels in able.items()
    )
    if not (kind := await choose(app, "Wizards", choices)):
        return
    if not (channel := await _choose_head(app, kind, able[kind])):
        return
    walk = await run(app, lambda driver: Walk(kind(driver, channel, session.journal)))
    app.main.use_head(channel)
    await app.push_screen(screen := WizardScreen(walk))
    # The demo's keys do not work in a wizard, so its tags must come by themselves.
    if chips := walk.wizard.chip_names:
        hold_tag(app, channel, lambda tag: tag.chip.name in chips)
    else:
        screen.after_news = hand_over_tags(app, channel)


def _obstacle(app: "RfidApp", kind: type[Wizard], channels: list[int]) -> str:
    if not channels:
        return f"No head of this reader can {kind.needs}."
    return "It makes changes, and this connection is read-only." * app.connected().target.read_only


async def _choose_head(app: "RfidApp", kind: type[Wizard], channels: list[int]) -> int | None:
    if len(channels) == 1:
        return channels[0]
    heads = app.status.identity.heads if app.status.identity else ()
    choices = (
        Choice(head.channel, f"Channel {head.channel}", head.model or "")
        for head in heads
        if head.channel in channels
    )
    return await choose(app, f"{kind.title}: which head?", choices, start=app.channel)
