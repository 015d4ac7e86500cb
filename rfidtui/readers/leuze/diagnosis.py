"""The faults that the settings and the tags in the field show."""

from collections.abc import Iterator, Sequence

from rfidtui.chips.chip import Use
from rfidtui.core.findings import Finding, Stage
from rfidtui.core.identity import Tag
from rfidtui.readers.leuze.config import Config
from rfidtui.readers.leuze.registers import MULTIPLE_READ, TIMED
from rfidtui.readers.leuze.replies import REMEDIES
from rfidtui.readers.leuze.stream import CHANNEL
from rfidtui.readers.leuze.tag_types import BY_NAME, ICODE1, ICODE_SLI, TYPES, TagType, reads_whole

CRC_DEMANDED = Finding(
    "crc-on",
    Stage.READER,
    "The reader has been switched to demand a CRC, and answers every command with E08.",
    REMEDIES["E08"],
)


def findings(config: Config, tags: Sequence[Tag]) -> Iterator[Finding]:
    yield from _of_settings(config)
    if not tags:
        yield from _of_an_empty_field(config)
    if len(tags) > 1 and not config["multi-tag"]:
        yield Finding(
            "several-tags",
            Stage.TAG,
            f"{len(tags)} tags are in the field, and with multi-tag off a trigger handles one.",
            "Keep the tags further apart, or apply the profile leuze-multi-tag.",
            CHANNEL,
        )
    for kind in dict.fromkeys(BY_NAME[tag.chip] for tag in tags if tag.chip in BY_NAME):
        yield from _of_a_tag(config, kind)


def _setting(code: str, cause: str, remedy: str, suspected: bool = False) -> Finding:
    return Finding(code, Stage.SETTINGS, cause, remedy, CHANNEL, suspected)


def _of_settings(config: Config) -> Iterator[Finding]:
    if config.writes:
        blocks = config.write_blocks
        yield _setting(
            "write-mode",
            "The reader is in Write mode: a trigger reads nothing, and overwrites the tag from "
            f"block {blocks.start}.",
            "Set operation-mode=read, unless this station is meant to write.",
        )
    if config["trigger"] and config["trigger-mode"] == TIMED and not config["trigger-time"]:
        yield _setting(
            "trigger-never-fires",
            "The trigger is timed, and trigger-time is 0 ms, so it ends before it can read.",
            "Set trigger-time=500, or trigger-mode=level.",
        )
    if not any(config[kind.setting] for kind in TYPES.values()):
        yield _setting(
            "no-tag-type",
            "Every tag type is switched off (register 03).",
            f"Switch on the type in use, as in {ICODE_SLI.setting}=on.",
        )


def _of_an_empty_field(config: Config) -> Iterator[Finding]:
    """A tag that the settings hide cannot be told from none."""
    if config["afi-filter"]:
        yield _setting(
            "afi-filter",
            f"No tag is seen, and the AFI filter hides all whose AFI is not 0x{config['afi']:02X}.",
            "Set afi-filter=off, or afi to the tags' value.",
            suspected=True,
        )
    enabled = [kind for kind in TYPES.values() if config[kind.setting]]
    if enabled and ICODE1 not in enabled and ICODE_SLI not in enabled:
        yield _setting(
            "tag-type",
            f"No tag is seen, and the reader looks only for {', '.join(k.name for k in enabled)}.",
            f"If a tag is there, switch on its type, as in {ICODE_SLI.setting}=on.",
            suspected=True,
        )


def _of_a_tag(config: Config, kind: TagType) -> Iterator[Finding]:
    chip, whole = kind.chip, config["operation-mode"] == MULTIPLE_READ
    if not config[kind.setting]:
        yield _setting(
            "tag-type",
            f"The tag is of type {kind.name}, which is switched off.",
            f"Set {kind.setting}=on.",
        )
    blocks = config.write_blocks if config.writes else None if whole else config.read_blocks
    if (blocks or whole) and config.block_size != chip.block_size:
        yield _setting(
            "block-size",
            f"The {kind.name} has blocks of {chip.block_size} bytes, and the reader is set to "
            f"{config.block_size}.",
            f"Set block-size={chip.block_size}-byte.",
        )
    if blocks and (blocks.stop > chip.block_count or chip.area_of(blocks[0]).use is Use.RESERVED):
        user, verb = chip.user_blocks, "write" if config.writes else "read"
        yield _setting(
            "blocks-outside-tag",
            f"A trigger {verb}s blocks {blocks[0]} to {blocks[-1]}, and the {kind.name} has user "
            f"data in blocks {user[0]} to {user[-1]}.",
            f"Change {verb}-start and {verb}-blocks.",
        )
    if whole and not any(map(reads_whole, kind.chips)):
        yield _setting(
            "no-multiple-read",
            f"The {kind.name} cannot be read whole, which is what a trigger is set to do.",
            "Set operation-mode=read.",
        )
