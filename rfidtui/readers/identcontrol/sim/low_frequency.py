"""Simulated 125 kHz and 250 kHz heads."""

import re
from collections.abc import Sequence

from rfidtui.chips import ipc03
from rfidtui.chips.em4100 import IPC02
from rfidtui.chips.pepperl_fuchs import ICC
from rfidtui.core.params import Args
from rfidtui.readers.identcontrol.heads import HeadKind
from rfidtui.readers.identcontrol.sim.head import SimHead, require
from rfidtui.readers.identcontrol.sim.stock import CodeTag, IdcTag
from rfidtui.readers.identcontrol.status import NO_TAG
from rfidtui.sim.tags import Ipc03Tag, SimTag


class Head125(SimHead):
    actions = SimHead.actions | {"SG", "SC", "PC", "SX"}
    crowded = NO_TAG  # two tags drown each other

    def __init__(self, kind: HeadKind, model: str, software: str, stock: Sequence[SimTag]) -> None:
        super().__init__(kind, model, software, stock)
        self.restart()

    def restart(self) -> None:
        self.password = ipc03.FACTORY_PASSWORD
        self.password_mode = False

    @property
    def login(self) -> bytes | None:
        return self.password if self.password_mode else None

    def configure(self, code: str, args: Args) -> bytes:
        require(code in ("PM", "PS"))
        if code == "PM":
            self.password_mode = bool(args["mode"])
        else:
            self.password = bytes(args["password"])
        return b""

    def check(self, action: str, args: Args) -> None:
        super().check(action, args)
        if action in ("SG", "SC"):
            require(self.tag_type == 3 and self.password_mode and args["address"] in (1, 2))
        elif action == "SX":
            require(args["type"] in (2, 11) and len(args["code"]) == 5)

    def sees(self, tag: SimTag) -> bool:
        if isinstance(tag, CodeTag):
            return self.kind.chips.get(self.tag_type) in (None, IPC02, tag.chip)
        return self.suits(tag) and (not isinstance(tag, Ipc03Tag) or tag.answers(self.login))

    def access(self, action: str, args: Args, tag: SimTag) -> bytes:
        if action == "SX":
            require(isinstance(tag, CodeTag) and not tag.permanent, NO_TAG)
            assert isinstance(tag, CodeTag)
            tag.uid, tag.permanent = args["code"], args["type"] == 2 and tag.chip.name == "IPC11"
            return b""
        if action in ("SG", "SC", "PC") or (action == "SR" and not args["count"]):
            require(isinstance(tag, Ipc03Tag), NO_TAG)
            assert isinstance(tag, Ipc03Tag)
            return self._configuration(action, args, tag)
        require(tag.uid, NO_TAG)
        return super().access(action, args, tag)

    def may_read(self, tag: SimTag, block: int) -> bool:
        return not isinstance(tag, Ipc03Tag) or tag.may_read(block, self.login)

    def may_write(self, tag: SimTag, block: int) -> bool:
        return not isinstance(tag, Ipc03Tag) or tag.may_write(block, self.login)

    def _configuration(self, action: str, args: Args, tag: Ipc03Tag) -> bytes:
        if action == "SG":
            return tag.word(args["address"])
        if action == "SR":
            words = ipc03.default_read(tag.word(ipc03.CONTROL_WORD))
            require(words and words.stop <= tag.chip.block_count, NO_TAG)
            require(all(tag.may_read(word, self.login) for word in words), NO_TAG)
            return tag.read(words)
        if action == "SC":
            require(tag.may_write(args["address"], self.login), NO_TAG)
            tag.write(args["address"], args["data"])
        else:
            require(tag.may_write(ipc03.PASSWORD_WORD, bytes(args["old"])), NO_TAG)
            self.password = bytes(args["new"])
            tag.write(ipc03.PASSWORD_WORD, self.password)
        return b""


class Head250(SimHead):
    actions = SimHead.actions | {"SL", "SX", "SS", "SP", "SI"}
    crowded = NO_TAG

    def check(self, action: str, args: Args) -> None:
        super().check(action, args)
        if action == "SX":
            well_formed = re.fullmatch(rb"[0-9A-F]{3}[0-9]{4}", args["code"])
            require(self.tag_type == 50 and args["type"] == 52 and well_formed)
        elif action in ("SS", "SP"):
            require(args["length"] == 6)

    def sees(self, tag: SimTag) -> bool:
        return self.suits(tag) or (
            self._reads_icc and isinstance(tag, IdcTag) and bool(tag.icc_code)
        )

    def access(self, action: str, args: Args, tag: SimTag) -> bytes:
        if not isinstance(tag, IdcTag):
            require(action == "SF", NO_TAG)
            return tag.uid
        if action == "SF":
            return tag.icc_code if self._reads_icc else tag.uid
        if action == "SS":
            require(tag.special_code, NO_TAG)
            return tag.special_code
        if action in ("SP", "SI"):
            tag.special_code = args.get("code", b"")
            return b""
        require(not tag.special_code, NO_TAG)
        if action == "SX":
            tag.icc_code = args["code"]
            tag.write(0, tag.icc_code + b"\0")
            return b""
        return super().access(action, args, tag)

    @property
    def _reads_icc(self) -> bool:
        return self.kind.chips.get(self.tag_type) is ICC
