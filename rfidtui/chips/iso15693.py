"""13.56 MHz chips, and telling them apart by their UID."""

from rfidtui.chips.chip import Chip, all_user


def _chip(name: str, part: str, size: int, block_size: int = 4) -> Chip:
    return Chip(name, part, 8, block_size, all_user(size // block_size))


# Sizes are the IQH3 manual's; the IC-KP2 manual differs for IQC22, IQC24 and IQC34.
CHIPS = {
    chip.name: chip
    for chip in (
        _chip("IQC21", "I-Code SLI(X)", 112),
        _chip("IQC22", "Tag-it HF-I Plus", 256),
        _chip("IQC23", "my-d SRF55V02P", 224),
        _chip("IQC24", "my-d SRF55V10P", 992),
        _chip("IQC27", "EM4135", 288, 8),
        _chip("IQC31", "Tag-it HF-I Standard", 32),
        _chip("IQC32", "Tag-it HF-I Pro", 32),
        _chip("IQC33", "FRAM MB89R118", 2000, 8),
        _chip("IQC34", "FRAM MB89R119", 232),
        _chip("IQC35", "I-Code SLI-S", 160),
        _chip("IQC36", "I-Code SLI-L", 32),
        _chip("IQC37", "FRAM MB89R112", 8192, 32),
        _chip("IQC38", "EM4233", 208),
        _chip("IQC50", "I-Code SLIX2", 316),
    )
}

MAKERS = {
    0x02: "ST",
    0x04: "NXP",
    0x05: "Infineon",
    0x07: "Texas Instruments",
    0x08: "Fujitsu",
    0x16: "EM",
}

_BY_PREFIX = {
    "e00401": "IQC21",
    "e00402": "IQC35",
    "e00403": "IQC36",
    "e00540": "IQC23",
    "e00500": "IQC24",
    "e0070": "IQC22",
    "e0071": "IQC22",
    "e00780": "IQC22",
    "e007c0": "IQC31",
    "e007c4": "IQC32",
    "e00801": "IQC33",  # from the IQH3 manual's SG example: 250 blocks of 8
    "e01610": "IQC27",
    "e01624": "IQC38",
}


def maker_of(uid: bytes) -> str | None:
    return MAKERS.get(uid[1]) if len(uid) == 8 and uid[0] == 0xE0 else None


def chip_of(uid: bytes) -> Chip | None:
    """The chip that a UID names; None where only the tag's system information can tell."""
    if len(uid) != 8:
        return None
    prefix = uid[:3].hex()
    if prefix == "e00401" and uid[3] & 0x18 == 0x08:
        return CHIPS["IQC50"]
    name = _BY_PREFIX.get(prefix) or _BY_PREFIX.get(prefix[:5])
    return CHIPS[name] if name else None
