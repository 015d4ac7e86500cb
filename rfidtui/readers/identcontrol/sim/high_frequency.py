"""Simulated 13.56 MHz heads."""

import re
from collections.abc import Sequence

from rfidtui.core.errors import InputError
from rfidtui.core.params import Args
from rfidtui.core.registers import Access
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.heads import AUTO, ISO_UID_SIZE, HeadKind
from rfidtui.readers.identcontrol.operations import KEY_PARAMETER, WORD
from rfidtui.readers.identcontrol.sim.head import SimHead, Status, require
from rfidtui.readers.identcontrol.sim.stock import IsoTag
from rfidtui.readers.identcontrol.status import NO_TAG, REFUSED, WARNING
from rfidtui.sim.tags import SimTag

FACTORY_KEY = b"F" * 12
MIXED_TYPE = 20
DELIVERED_POWER = b"\0\2"
WEAKEST_AT_POWER = {1: 70, 2: 30, 3: 20, 4: 0}  # the RSSI that a tag needs to be reached


class Iqh1Head(SimHead):
    actions = SimHead.actions | {"SL"}
    uid_filter = b""

    def restart(self) -> None:
        self.uid_filter = b""

    def configure(self, code: str, args: Args) -> bytes:
        require(code == "TI" and len(args["uid"]) in (0, ISO_UID_SIZE))
        self.uid_filter = args["uid"]
        return b""

    def sees(self, tag: SimTag) -> bool:
        """Every ISO 15693 tag gives its UID, whatever the tag type."""
        return tag.uid.startswith(self.uid_filter)

    def suits(self, tag: SimTag) -> bool:
        """Under a mixed type, only chips with ordinary blocks give more than that."""
        mixed = self.tag_type in self.kind.mixed
        return tag.chip.block_size == WORD if mixed else super().suits(tag)


class Iqh2Head(SimHead):
    key = FACTORY_KEY

    def configure(self, code: str, args: Args) -> bytes:
        require(code in ("RP", "WP") and (args["system"], args["name"]) == ("Q", KEY_PARAMETER))
        if code == "RP":
            return self.key
        require(re.fullmatch(rb"[0-9A-F]{12}", args["value"]))
        self.key = args["value"]
        return b""

    def blocks(self, action: str, args: Args, tag: SimTag) -> range:
        require(self.key == FACTORY_KEY or tag.chip.block_size == WORD, NO_TAG)
        return super().blocks(action, args, tag)


class Iqh3Head(Iqh1Head):
    actions = Iqh1Head.actions | {"SG", "SC", "IV"}

    def __init__(self, kind: HeadKind, model: str, software: str, stock: Sequence[SimTag]) -> None:
        super().__init__(kind, model, software, stock)
        self.parameters = {
            "OH": bytes.fromhex("0000009300000003"),
            "TE": bytes([32, 33]),
            "ST": bytes(2),
        }
        self._reset()
        self.parameters["PT"] = DELIVERED_POWER

    def restart(self) -> None:
        """Its parameters are stored, the UID filter too."""

    def set_type(self, tag_type: int) -> None:
        super().set_type(tag_type)
        self.parameters["CT"] = bytes([MIXED_TYPE if tag_type == AUTO else tag_type])

    def suffer(self, condition: int) -> None:
        now, saved = self.parameters["ST"]
        self.parameters["ST"] = bytes([now | condition, saved | condition])

    def configure(self, code: str, args: Args) -> bytes:
        if code == "TI":
            require(len(args["uid"]) in (0, ISO_UID_SIZE))
            code, args = "WP", {"system": "Q", "name": "TI", "value": args["uid"]}
        require(code in ("RP", "WP") and args["system"] == "Q" and args["name"] in iqh3.BY_NAME)
        if code == "WP":
            self._write(args["name"], args["value"])
            return b""
        require(args["name"] in self.parameters)
        value = self.parameters[args["name"]]
        if args["name"] == "ST":
            self.parameters["ST"] = value[:1] * 2
        return value

    def check(self, action: str, args: Args) -> None:
        require(not self.parameters["ST"][0] & iqh3.OVERHEATED, WARNING)
        super().check(action, args)
        self.multi_frame = self.parameters["QV"] == iqh3.MULTI_FRAME
        self.reports_signal = self.parameters["IF"] == b"\1"
        if action == "SG":
            require(args["address"] == 0)
        elif action == "SC":
            require(args["address"] < 2 and args["data"][0] in (0x00, 0x30, *iqh3.LOCK_BYTES))

    def sees(self, tag: SimTag) -> bool:
        return (
            tag.uid.startswith(self.parameters["TI"])
            and self.parameters["AF"][0] in (0, tag.afi)
            and tag.rssi >= WEAKEST_AT_POWER[self.parameters["PT"][1]]
        )

    def access(self, action: str, args: Args, tag: SimTag) -> bytes:
        if action == "IV":
            return tag.uid
        if action == "SG":
            sizes = tag.chip.block_count - 1, tag.chip.block_size - 1
            return b"\x0f" + tag.uid[::-1] + bytes([tag.dsfid, tag.afi, *sizes, 0x84])
        if action != "SC":
            return super().access(action, args, tag)
        address, (lock, value) = args["address"], args["data"][:2]
        require(isinstance(tag, IsoTag) and address not in tag.locked_identifiers, NO_TAG)
        assert isinstance(tag, IsoTag)
        tag.afi, tag.dsfid = (tag.afi, value) if address else (value, tag.dsfid)
        if lock in iqh3.LOCK_BYTES:
            tag.locked_identifiers |= {address}
        return b""

    def _write(self, name: str, value: bytes) -> None:
        register = iqh3.BY_NAME[name]
        if register is iqh3.RESET:
            require(not value)
            self._reset()
            return
        require(register.access is Access.READ_WRITE and register.size in (None, len(value)))
        try:
            register.check(None, value)
        except InputError:
            raise Status(REFUSED) from None
        self.parameters[name] = value
        if name == "CT":
            self.tag_type = value[0]

    def _reset(self) -> None:
        self.parameters |= {r.name: r.factory for r in iqh3.PARAMETERS if r.factory is not None}
        self.tag_type = MIXED_TYPE
