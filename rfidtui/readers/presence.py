"""Turns what a stream reads into arrivals and departures."""

import time
from collections.abc import Callable, Iterable

from rfidtui.core.events import Sighting, TagEvent
from rfidtui.core.identity import Tag

MOST_PRESENT = 256  # per head; bounds a stream that never reports a departure


class Presence:
    def __init__(self, publish: Callable[[TagEvent], None]) -> None:
        self._publish = publish
        self._present: dict[int, dict[bytes, Tag]] = {}

    def on(self, channel: int) -> tuple[Tag, ...]:
        return tuple(self._present.get(channel, {}).values())

    def seen(self, tag: Tag) -> None:
        """The tag is there, maybe among others. It arrives unless it was there before."""
        present = self._present.setdefault(tag.channel, {})
        kind = Sighting.READ if tag.key in present else Sighting.ARRIVED
        present[tag.key] = tag
        self._publish(TagEvent(time.time(), kind, tag))
        if len(present) > MOST_PRESENT:
            self.left(tag.channel, next(iter(present)))

    def only(self, channel: int, tags: Iterable[Tag]) -> None:
        """These tags are there, and no others."""
        staying = {tag.key: tag for tag in tags}
        for key in [key for key in self._present.get(channel, ()) if key not in staying]:
            self.left(channel, key)
        for tag in staying.values():
            self.seen(tag)

    def left(self, channel: int, key: bytes | None = None) -> None:
        """The tag with that key has gone; with no key, every tag on the channel."""
        present = self._present.get(channel, {})
        for gone in list(present) if key is None else [key]:
            if tag := present.pop(gone, None):
                self._publish(TagEvent(time.time(), Sighting.LEFT, tag))

    def forget(self) -> None:
        """Nobody is watching any more, so no departure can be claimed."""
        self._present.clear()
