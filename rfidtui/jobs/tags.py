"""Choosing the one tag that a job works on."""

from rfidtui.core.errors import NoTag, SeveralTags
from rfidtui.core.identity import Tag
from rfidtui.core.text import hexed
from rfidtui.readers.driver import Driver


def pick_tag(driver: Driver, channel: int, uid: bytes | None = None) -> Tag:
    """The tag with that UID, or else the only one in front of the head."""
    driver.require_channel(channel)
    tags = driver.look(channel)
    there = ", ".join(tag.label for tag in tags)
    if uid is not None:
        tags = [tag for tag in tags if tag.key == uid]
    if not tags:
        wanted = f"Tag {hexed(uid)} is not" if uid else "No tag is"
        raise NoTag(
            f"{wanted} in front of the head on channel {channel}"
            + (f"; it sees {there}." if there else "."),
            "Hold the tag still, in range, and check the head's tag type.",
        )
    if len(tags) > 1:
        raise SeveralTags(
            f"Several tags are in front of the head: {there}.",
            "Take the others away, or choose one (--uid).",
        )
    return tags[0]
