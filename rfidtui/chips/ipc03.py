"""The IPC03 (EM4x50): 34 words, two of which configure it. Word numbers are absolute."""

from rfidtui.chips.chip import Area, Chip, Use
from rfidtui.core.fields import ON_OFF, Field
from rfidtui.core.registers import Register, Scope
from rfidtui.core.risk import Assessment, Risk

PASSWORD_WORD, PROTECTION_WORD, CONTROL_WORD, FIRST_DATA_WORD = range(4)
SERIAL_WORD, IDENTIFICATION_WORD = 32, 33
FACTORY_PASSWORD = bytes(4)

IPC03 = Chip(
    "IPC03",
    "EM4450",
    uid_size=4,
    areas=(
        Area("Password", Use.SECRET, range(1)),
        Area("Protection word", Use.CONFIG, range(1, 2)),
        Area("Control word", Use.CONFIG, range(2, 3)),
        Area("User data", Use.USER, range(3, 32)),
        Area("Serial number", Use.SERIAL, range(32, 33)),
        Area("Identification", Use.SERIAL, range(33, 34)),
    ),
    password_size=4,
)


def _words(first: int, last: int) -> range:
    # Assumed: 0 to 0, the state of a new tag, means no range rather than the password alone.
    return range(first, last + 1) if last else range(0)


def read_protected(protection: bytes) -> range:
    return _words(protection[3], protection[2])


def write_protected(protection: bytes) -> range:
    return _words(protection[1], protection[0])


def default_read(control: bytes) -> range:
    return _words(control[3], control[2])


def checks_password(control: bytes) -> bool:
    return bool(control[1] & 1)


def _freezes(old: bytes | None, new: bytes) -> Assessment | None:
    frozen = [IPC03.area_of(word).name.lower() for word in write_protected(new) if word < 3]
    if not frozen:
        return None
    return Assessment(
        Risk.IRREVERSIBLE,
        f"The write-protected range covers the {' and the '.join(frozen)}, "
        "which can then never be changed again.",
    )


def _locks_out(old: bytes | None, new: bytes) -> Assessment | None:
    if checks_password(new) and not (old and checks_password(old)):
        return Assessment(
            Risk.STORED, "From now on, only a reader that sends the password can use this tag."
        )
    return None


def _word(name: str, help: str, shift: int) -> Field:
    return Field(name, f"{help} The first data word is 3.", shift=shift, high=IDENTIFICATION_WORD)


PROTECTION = Register(
    "protection",
    "IPC03 protection word",
    4,
    (
        _word("read-protect-first", "First word that only the password can read.", 0),
        _word("read-protect-last", "Last word that only the password can read; 0 for none.", 8),
        _word("write-protect-first", "First word that cannot be written.", 16),
        _word("write-protect-last", "Last word that cannot be written; 0 for none.", 24),
    ),
    scope=Scope.TAG,
    needs_password=True,
    portable=False,
    hazard=_freezes,
)

CONTROL = Register(
    "control",
    "IPC03 control word",
    4,
    (
        _word("default-read-first", "First word that the tag sends by itself.", 0),
        _word("default-read-last", "Last word that the tag sends by itself.", 8),
        Field(
            "password-check",
            "The tag gives access to its data only with the password.",
            shift=16,
            bits=1,
            choices=ON_OFF,
        ),
        Field(
            "read-after-write",
            "The tag sends each word back after writing it.",
            shift=17,
            bits=1,
            choices=ON_OFF,
        ),
    ),
    scope=Scope.TAG,
    needs_password=True,
    portable=False,
    hazard=_locks_out,
)

REGISTER_WORDS = {PROTECTION: PROTECTION_WORD, CONTROL: CONTROL_WORD}
