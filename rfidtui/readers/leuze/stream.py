"""Who is in the field: from polls with I, and from telegrams that come unasked."""

import time
from collections import deque

from rfidtui.core.frames import Frame, Role
from rfidtui.core.identity import Tag
from rfidtui.readers.driver import checked
from rfidtui.readers.leuze import replies
from rfidtui.readers.leuze.dialogue import Dialogue
from rfidtui.readers.leuze.operations import OPERATIONS
from rfidtui.readers.leuze.protocol import LeuzeProtocol
from rfidtui.readers.leuze.tag_types import MOST_BLOCKS, TYPES

CHANNEL = 1
STRAGGLERS = 0.02  # seconds for further tags, from a reader that marks each one as its last
MOST_TAGS = 30  # in the field of an RFM 82
RECENT = 2.0  # seconds for which a telegram from before the stream still counts
MOST_KEPT = 65536  # tags from before the stream, or bytes of one split telegram

_INVENTORY = OPERATIONS["I"].build()
_NAMES = {b"%02X" % number: kind.name for number, kind in TYPES.items()}
_ONE_SERIAL = 24  # bytes in its frame


class Stream:
    def __init__(self, dialogue: Dialogue, protocol: LeuzeProtocol) -> None:
        self._dialogue = dialogue
        self._protocol = protocol
        self._line = dialogue.line
        self._watching = False
        self._early: deque[tuple[float, Tag]] = deque(maxlen=MOST_KEPT)
        self._since_poll: set[bytes] = set()
        self._listed: dict[bytes, Tag] | None = None  # while an inventory runs
        self._begun: Tag | None = None  # a split telegram, so far

    def look(self) -> list[Tag]:
        return self._inventory(polling=False)

    def poll(self) -> None:
        presence = self._line.tags
        if not self._watching:
            self._watching = True
            while self._early:
                when, tag = self._early.popleft()
                if time.monotonic() - when < RECENT:
                    self._report(tag)
        begun = self._begun
        listed = self._inventory(polling=True)
        if begun is self._begun:  # with large-data off, the rest never comes
            self._end_telegram()
        if not listed and presence.on(CHANNEL):
            self._dialogue.settle()  # a dead reader must not pass for an empty field
        gone = [tag for tag in presence.on(CHANNEL) if tag.key not in self._since_poll]
        # Data without a serial number stays for as long as the tags that it may have come from.
        staying = {tag.chip for tag in listed} - {tag.chip for tag in gone if tag.uid}
        for tag in gone:
            if tag.uid or tag.chip not in staying:
                presence.left(CHANNEL, tag.key)
        self._since_poll.clear()

    def stop(self) -> None:
        self._watching = False
        self._since_poll.clear()

    def heard(self, frame: Frame) -> None:
        """Takes the frames that carry a serial number or data."""
        raw = frame.raw
        if frame.data is None and len(raw) <= _ONE_SERIAL:
            number = raw[4:6]
            chip = _NAMES.get(number) or replies.type_name(int(number, 16))
            self._listing(Tag(CHANNEL, frame.uid, chip), frame)
        elif reply := replies.parse(raw[1:-2]):
            if reply.kind is replies.Kind.SERIALS:
                for kind, uid in reply.serials:
                    self._listing(Tag(CHANNEL, uid, replies.type_name(kind)), frame)
            elif frame.role is Role.UNASKED or frame.operation == "+":
                self._data(frame, reply)

    def _inventory(self, polling: bool) -> list[Tag]:
        if not polling:
            self._dialogue.settle()
            self._line.listen(0)
        listed: dict[bytes, Tag] = {}
        self._listed = listed
        try:
            checked(self._dialogue.send(_INVENTORY, polling=True))
            self._await_stragglers(listed)
            if not polling:
                self._dialogue.settle()
        finally:
            self._listed = None
        return list(listed.values())

    def _await_stragglers(self, listed: dict[bytes, Tag]) -> None:
        """Once one has come, the reader is owed its pause after the last of them."""
        wait, known = STRAGGLERS, -1
        while known < len(listed) <= MOST_TAGS:
            known = len(listed)
            self._line.listen(wait)
            self._line.listen(self._protocol.gap, until=lambda: not self._protocol.holding)
            wait = self._protocol.pause

    def _listing(self, tag: Tag, frame: Frame) -> None:
        if self._listed is not None:
            self._listed[tag.key] = tag
        if self._watching or frame.role is Role.UNASKED:
            self._report(tag)

    def _data(self, frame: Frame, reply: replies.Reply) -> None:
        tag = Tag(CHANNEL, frame.uid, replies.type_name(reply.tag_type), frame.data)
        begun = self._begun
        if begun and begun.chip == tag.chip and (reply.start or reply.kind is replies.Kind.WHOLE):
            tag = begun._replace(data=(begun.data or b"") + (tag.data or b""))
        else:
            self._end_telegram()
        self._begun = tag
        # After no more bytes than a read of blocks can give, the "more" is another tag.
        if not (reply.more and MOST_BLOCKS * 8 < len(tag.data or b"") < MOST_KEPT):
            self._end_telegram()

    def _end_telegram(self) -> None:
        tag, self._begun = self._begun, None
        if tag:
            self._report(tag)

    def _report(self, tag: Tag) -> None:
        if self._watching:
            self._since_poll.add(tag.key)
            self._line.tags.seen(tag)
        else:
            self._early.append((time.monotonic(), tag))
