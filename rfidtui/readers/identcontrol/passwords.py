"""The IPC03's password, and the two words that only it opens."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from rfidtui.chips import ipc03
from rfidtui.core.errors import (
    InputError,
    NoReply,
    NoTag,
    ReaderError,
    RfidError,
    WrongPassword,
)
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.readers.abilities import Passwords
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.heads import AUTO
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.spellings import HexPassword
from rfidtui.readers.identcontrol.status import OK, Refused
from rfidtui.readers.identcontrol.tag_type import typed
from rfidtui.readers.identcontrol.tags import look, require_alone, require_among

if TYPE_CHECKING:
    from rfidtui.readers.identcontrol.station import StationDriver

IPC03_TYPE = 3

_CHECK = next(field for field in ipc03.CONTROL.fields if field.name == "password-check")


class Ipc03Passwords(Passwords):
    chips = (ipc03.IPC03,)

    def __init__(self, driver: "StationDriver", channel: Channel) -> None:
        self._driver = driver
        self._commands = driver.commands
        self._channel = channel
        self._number = channel.number

    def find(self) -> Tag:
        if self._driver.line.allows(Risk.VOLATILE):
            self._log_out()  # a wrong password in the head hides the tag
        tags = self._look()
        hidden = self._channel.tag_type not in (None, AUTO, IPC03_TYPE)
        if not tags and hidden and self._driver.tag_type_register(self._number).readable:
            with typed(self._driver, self._channel, IPC03_TYPE, self._look) as tags:
                pass
        if not tags:
            raise self._no_tag()
        return tags[0]

    def accepts(self, tag: Tag, password: bytes) -> bool:
        try:
            with self.session(password, tag):
                return True
        except WrongPassword:
            return False

    def change(self, tag: Tag, old: bytes, new: bytes) -> None:
        _check_size(new)
        with self.session(old, tag):
            self._commands.run("PC", self._number, old=self._spelled(old), new=self._spelled(new))

    def checking(self, tag: Tag, password: bytes) -> bool:
        with self.session(password, tag) as control:
            return ipc03.checks_password(control)

    def set_checking(self, tag: Tag, password: bytes, on: bool) -> None:
        with self.session(password, tag) as control:
            if (wanted := _CHECK.put(control, on)) != control:
                self.write_word(ipc03.CONTROL_WORD, wanted)

    def default_read(self, tag: Tag, words: range) -> bytes:
        def attempt() -> bytes:
            require_alone(self._commands, self._channel, tag)
            try:
                return self._commands.data("SR", self._number, count=0)
            except NoTag:
                require_alone(self._commands, self._channel, tag)
            raise ReaderError(
                f"Tag {tag.label} is there, but sends nothing by itself.",
                "Its password check may be on, or the range read-protected or too long.",
            )

        with typed(self._driver, self._channel, IPC03_TYPE, attempt) as data:
            return data[: WORD * len(words)]

    @contextmanager
    def session(self, password: bytes, tag: Tag | None = None) -> Iterator[bytes]:
        """Password mode, with a password that the tag has accepted. Gives its control word."""
        _check_size(password)
        self._driver.line.require(Risk.VOLATILE)
        self._commands.require_untriggered(self._channel)

        def attempt() -> bytes:
            with self._logging_out(always=False):
                return self._log_in(password, tag)

        with (
            typed(self._driver, self._channel, IPC03_TYPE, attempt) as control,
            self._logging_out(always=True),
        ):
            self._channel.logged_in = True
            try:
                yield control
            finally:
                self._channel.logged_in = False

    def read_word(self, word: int) -> bytes:
        return self._commands.data("SG", self._number, address=word)

    def write_word(self, word: int, data: bytes) -> None:
        try:
            self._commands.run("SC", self._number, address=word, data=data)
        except NoTag:
            if not self._look():
                raise
            name = ipc03.IPC03.area_of(word).name.lower()
            raise ReaderError(
                f"The tag is there, but does not take its {name}.",
                "A write-protected range that covers the word has frozen it for good.",
            ) from None

    def _log_in(self, password: bytes, tag: Tag | None) -> bytes:
        self._give(password)
        reads_data = True
        for _ in range(2):  # a tag that was away for a moment must not pass for a wrong password
            self._commands.run("PM", self._number, mode=1)
            with suppress(NoTag):
                control = self.read_word(ipc03.CONTROL_WORD)
                if tag:
                    require_alone(self._commands, self._channel, tag)
                return control
            unknown_type = self._channel.tag_type is None
            reads_data &= unknown_type and self._commands.status("SR", self._number) == OK
            self._log_out()
            tags = self._look()
            if tag:
                require_among(tags, tag)
            if not tags or len(tags[0].key) != ipc03.IPC03.uid_size:
                raise self._no_tag()
        if reads_data:
            raise Refused("The tag takes the password, but the tag type is not 03.")
        raise WrongPassword(
            "The tag is there, and does not accept that password.",
            "A new IPC03 has 00000000. A lost password cannot be read or reset.",
        )

    def _give(self, password: bytes) -> None:
        channel = self._channel
        before = dict(channel.leftovers)
        channel.leftovers["password"] = (
            f"Any password that a PLC had put in the head on channel {self._number} was replaced. "
            "The PLC must send it again."
        )
        try:
            self._commands.run("PS", self._number, password=self._spelled(password))
        except Refused:
            if self._commands.protocol.statuses.digits > 1:
                channel.leftovers = before
                raise
            # No manual says how the serial port spells a password, and PS does no harm.
            other = bytes(password) if channel.hex_passwords else HexPassword(password)
            self._commands.run("PS", self._number, password=other)
            channel.hex_passwords = not channel.hex_passwords

    def _spelled(self, password: bytes) -> bytes:
        return HexPassword(password) if self._channel.hex_passwords else password

    @contextmanager
    def _logging_out(self, *, always: bool) -> Iterator[None]:
        try:
            yield
        except BaseException:
            with suppress(RfidError):  # the first error tells more
                self._log_out()
            raise
        if always:
            self._log_out()

    def _log_out(self) -> None:
        leftovers = self._channel.leftovers
        leftovers["mode"] = (
            f"Password mode may still be on, on channel {self._number}. "
            f"Send {self._commands.build('PM', self._number, mode=0).text}, or restart the reader."
        )
        with suppress(Refused):  # under another tag type there is no such mode
            try:
                self._commands.run("PM", self._number, mode=0)
            except NoReply:
                self._commands.run("PM", self._number, mode=0)
        del leftovers["mode"]

    def _look(self) -> list[Tag]:
        return look(self._commands, self._channel)

    def _no_tag(self) -> NoTag:
        unknown = self._channel.tag_type is None
        return NoTag(
            f"No IPC03 is in front of channel {self._number}.",
            "Hold one there." + (" If one is, set tag-type=ipc03." if unknown else ""),
        )


def _check_size(password: bytes) -> None:
    if len(password) != ipc03.IPC03.password_size:
        raise InputError("An IPC03's password has 4 bytes.", "Give it as 8 hex digits.")
