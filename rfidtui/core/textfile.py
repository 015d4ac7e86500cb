"""Text as Notepad and Excel save it."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decoded_text(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 with or without a mark, or else Windows-1252; lines end in LF."""
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:64]
    if start.count(0) > len(start) // 3:  # UTF-16 with no mark: every other byte is 0
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    return "utf-8"


def log_line(raw: bytes) -> bytes:
    """A line of one of our ASCII logs, which an editor may have saved again in any encoding.

    Line by line, as we go on adding ASCII to it. A power cut also leaves zeros.
    """
    return raw.replace(b"\0", b"").strip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
