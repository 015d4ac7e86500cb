"""Passwords of the IPC03, the IPC01 and the e5550.

The IPC03 checks its password at every login, so a read proves it. The other two guard only
writes, and only while their check is on: there the proof is to write a block back unchanged.
"""

from rfidtui.chips import e5550, ipc03, pcf7930
from rfidtui.chips.chip import Chip
from rfidtui.chips.e5550 import E5550
from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.pcf7930 import IPC01
from rfidtui.core.errors import (
    CheckFailed,
    NoTag,
    NotAllowed,
    ReaderError,
    Unavailable,
    WrongPassword,
)
from rfidtui.core.identity import Tag
from rfidtui.core.registers import find_setting
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed
from rfidtui.readers.abilities import Passwords
from rfidtui.readers.iph350.antenna import Antenna, no_tag
from rfidtui.readers.iph350.dialogue import Dialogue
from rfidtui.readers.iph350.hazards import require_password_size
from rfidtui.readers.iph350.ipc03_words import Ipc03Words
from rfidtui.readers.iph350.login import Login, wrong_password
from rfidtui.readers.iph350.memory import MEMORIES, blocks_sent
from rfidtui.readers.iph350.registers import E5550_READER
from rfidtui.readers.iph350.transponders import BY_NAME, READABLE_RATES

_IPC03_CHECK = find_setting([ipc03.CONTROL], "password-check")


class HeadPasswords(Passwords):
    chips: tuple[Chip, ...] = (IPC03, IPC01, E5550)

    def __init__(
        self, dialogue: Dialogue, antenna: Antenna, login: Login, words: Ipc03Words
    ) -> None:
        self._dialogue = dialogue
        self._antenna = antenna
        self._login = login
        self._words = words
        self._in_doubt: Chip | None = None  # on which the last change may or may not have happened

    def find(self) -> Tag:
        tag = self._antenna.look()
        silent = tag and tag.chip == IPC03.name and not tag.key
        if silent and self._dialogue.line.allows(Risk.VOLATILE):
            self._login.off()  # another password in the reader silences the tag
            tag = self._antenna.look()
        if tag is None:
            raise no_tag(None)
        return tag

    def accepts(self, tag: Tag, password: bytes) -> bool:
        chip = self._begin(tag, password)
        if chip is IPC03:
            return self._ipc03_accepts(tag, password)
        # Without the password first: a tag that expects none may misread a write that has one.
        unguarded = self._takes_write(tag, None)
        in_doubt, self._in_doubt = self._in_doubt is chip, None
        if unguarded and in_doubt:
            raise CheckFailed(
                "The tag's password check is off, so it cannot show which password it holds.",
                "It takes any password for now: set the new one again.",
            )
        return unguarded or self._takes_write(tag, password)

    def change(self, tag: Tag, old: bytes, new: bytes) -> None:
        chip = self._begin(tag, old, new)
        self._in_doubt = chip
        try:
            with self._login.using(chip, old):
                if chip is IPC03:
                    self._words.require(tag)  # the password opens a hidden serial number
                self._dialogue.run("6002", password=hexed(new).encode())
                self._in_doubt = None
        except NotAllowed:  # as in a rehearsal: it was never sent
            self._in_doubt = None
            raise
        except WrongPassword:
            raise wrong_password(chip) from None
        except NoTag:
            self._require(tag)
            if chip is IPC03 and not self._words.accepts(tag, old):
                raise wrong_password(chip) from None
            raise ReaderError(
                f"The {chip.name} is there, and the reader could not write its password.",
                "Hold it closer. Check the old password, and that it is not write-protected.",
            ) from None

    def checking(self, tag: Tag, password: bytes) -> bool | None:
        if self._begin(tag, password) is IPC03:
            try:
                return ipc03.checks_password(self._control_word(password))
            except (NoTag, WrongPassword):
                raise
            except ReaderError:
                return None
        if not self._dialogue.line.allows(Risk.STORED):
            return None
        if self._takes_write(tag, None):
            return False
        return self._takes_write(tag, password) or None  # or else its blocks may be locked

    def set_checking(self, tag: Tag, password: bytes, on: bool) -> None:
        chip = self._begin(tag, password)
        if chip is IPC03:
            word = _IPC03_CHECK.put(self._control_word(password), on)
            self._words.write({ipc03.CONTROL: word}, password)
            return
        was_on = not self._takes_write(tag, None)
        if was_on and not self._takes_write(tag, password):
            raise wrong_password(chip)
        if was_on == on:
            return
        if on:  # nothing has shown which password it holds, and a wrong one would lock it for good
            self.change(tag, password, password)
        block_0 = self._measure_block_0(tag, on) if chip is E5550 else b""
        self._require(tag)
        with self._login.using(chip, password if was_on else None):
            if chip is IPC01:
                flag = bytes([on])
                self._dialogue.vouch("5101", block=0, offset=pcf7930.PASSWORD_CHECK, data=flag)
            else:
                self._dialogue.vouch("6601", configuration=block_0)

    def default_read(self, tag: Tag, words: range) -> bytes:
        raise Unavailable(
            "The IPH-350-R2 has no default read: it always asks the tag for its words.",
            "Try it on the reader that will use it.",
        )

    def _ipc03_accepts(self, tag: Tag, password: bytes) -> bool:
        if not self._words.accepts(tag, password):
            return False
        if self._in_doubt is IPC03 and self._dialogue.line.allows(Risk.STORED):
            if not self._words.proves(tag, password):
                return False
            self._in_doubt = None
        return True

    def _begin(self, tag: Tag, *passwords: bytes) -> Chip:
        """Check the sizes, then find the tag with password mode off."""
        for password in passwords:
            require_password_size(len(password), BY_NAME.get(tag.chip or ""))
        self._login.off()
        return self._require(tag)

    def _require(self, tag: Tag) -> Chip:
        if tag.chip != IPC03.name:
            return self._antenna.require(tag)
        self._words.require(tag)
        return IPC03

    def _control_word(self, password: bytes) -> bytes:
        return self._words.read([ipc03.CONTROL], password)[ipc03.CONTROL]

    def _takes_write(self, tag: Tag, password: bytes | None) -> bool:
        """Write back what a block holds. One block may be locked, so a second is tried."""
        chip = self._require(tag)
        memory = MEMORIES[chip](self._dialogue, self._antenna, tag)
        blocks = memory.chip.user_blocks
        memory.read(blocks)
        for block in (blocks[-1], blocks[0]):
            data = memory.read(range(block, block + 1))
            memory.confirm()
            try:
                with self._login.using(chip, password):
                    memory.write(block, data)
            except ReaderError:
                memory.confirm()
            else:
                return True
        return False

    def _measure_block_0(self, tag: Tag, check: bool) -> bytes:
        """Block 0 cannot be read, so it is rebuilt from how the tag behaves."""
        last_block = blocks_sent(self._dialogue)
        # The search ends at the rate that the reader had, as it could read this tag.
        for rate in READABLE_RATES:
            self._dialogue.run("6600", configuration=e5550.configuration({e5550.RATE: rate}))
            if any(self._dialogue.ask("4600", count=1).data for _ in range(2)):
                break
        else:
            self._dialogue.run("6600", configuration=E5550_READER.factory)
            self._dialogue.line.notice("e5550-read-rate is now at its default, RF/64.")
            raise no_tag(tag.chip)
        block = e5550.configuration(
            {
                e5550.RATE: rate,
                e5550.MODULATION: e5550.MANCHESTER,
                e5550.LAST_BLOCK: last_block,
                e5550.PASSWORD_CHECK: check,
                e5550.TERMINATOR: True,  # without it, no reader could have found block 1
            }
        )
        self._dialogue.line.notice(
            f"Block 0 of an e5550 cannot be read, so it is rebuilt as {hexed(block)}: "
            f"{READABLE_RATES[rate]} and blocks 1 to {last_block} as measured, "
            "Manchester and the sequence terminator as assumed.",
            "If its readers need another form, set e5550-config.",
            warning=True,
        )
        return block
