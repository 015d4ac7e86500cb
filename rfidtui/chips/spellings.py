"""The forms in which PLCs, labels and other readers show one and the same ID."""

from rfidtui.core.text import ascii_text, hexed, spaced


def spellings(uid: bytes) -> dict[str, str]:
    """Each form by its label, at full width."""
    digits = len(str(256 ** len(uid) - 1))
    forms = {
        "Hex": hexed(uid),
        "Bytes": spaced(uid),
        "Reversed": hexed(uid[::-1]),
        "Decimal": f"{int.from_bytes(uid):0{digits}d}",
        "Reversed decimal": f"{int.from_bytes(uid[::-1]):0{digits}d}",
    }
    if len(uid) == 5:  # EM4100 labels leave out the first byte, or print a Wiegand pair
        forms["Label"] = f"{int.from_bytes(uid[1:]):010d}"
        forms["Wiegand 26"] = f"{uid[2]:03d},{int.from_bytes(uid[3:]):05d}"
    if uid.isalnum():
        forms["Text"] = ascii_text(uid)
    return forms


def matches(uid: bytes, query: str) -> bool:
    """Whether `query` is part of any spelling, whatever its separators and letter case."""

    def bare(text: str) -> str:
        return "".join(filter(str.isalnum, text.upper().removeprefix("0X")))

    wanted = bare(query.strip())
    return bool(wanted) and any(wanted in bare(form) for form in spellings(uid).values())
