import random
from pathlib import Path

import pytest

from rfidtui.chips.e5550 import E5550
from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.iso15693 import CHIPS
from rfidtui.core.errors import InputError
from rfidtui.core.identity import Tag
from rfidtui.jobs.dump import LARGEST_FILE, load_dump, save_dump
from rfidtui.jobs.memory import Snapshot
from rfidtui.jobs.memory_draft import Draft

DATA = b"CARRIER #052 \x00\x01\xff0A1B"
TAG = Tag(1, bytes.fromhex("04C3A71E"))


def snapshot_of(chip, memory):
    size = chip.block_size
    memory = memory.ljust(chip.block_count * size, b"\0")
    return Snapshot(
        TAG, chip, {n: memory[n * size : (n + 1) * size] for n in range(chip.block_count)}
    )


@pytest.fixture
def load(tmp_path):
    def load(content, name="tag.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_dump(path).content

    return load


@pytest.fixture
def saved(tmp_path):
    snapshot = snapshot_of(IPC03, bytes(12) + DATA)
    save_dump(tmp_path / "saved.toml", snapshot, Draft(snapshot).content)
    return (tmp_path / "saved.toml").read_text()


@pytest.mark.parametrize("name", ["tag.toml", "tag.BIN"])
def test_8_kb_of_arbitrary_bytes_round_trip(tmp_path, name):
    data = (b"'''\"\"\"\\\n#[x]" + random.Random(1).randbytes(8192))[:8192]
    snapshot = snapshot_of(CHIPS["IQC37"], data)
    save_dump(tmp_path / name, snapshot, Draft(snapshot).content)
    assert load_dump(tmp_path / name).content == dict(enumerate(data))


def test_a_newer_dump_is_not_saved_over(tmp_path):
    (path := tmp_path / "tag.toml").write_text("format = 2\n")
    with pytest.raises(InputError, match="newer"):
        save_dump(path, snapshot_of(IPC03, DATA), {})
    assert path.read_text() == "format = 2\n"


def test_a_dump_is_readable(saved):
    assert 'format = 1\nchip = "IPC03"\nuid = "04C3A71E"\n' in saved
    assert '0    = "43 41 52 52 49 45 52 20 23 30 35 32 20 00 01 FF"  # CARRIER #052 ...' in saved
    assert '2    = "00 00 00 00"  # Control word' in saved


def test_the_example_in_the_docs_loads(load):
    page = (Path(__file__).parents[2] / "docs" / "memory.md").read_text("utf-8")
    content = load(page.split("```toml")[1].split("```")[0])
    assert sorted(content) == [*range(16), *range(20, 32)]


@pytest.mark.parametrize(("chip", "block"), [(IPC03, 0), (E5550, 7)])
def test_a_password_is_left_out_even_if_a_reader_gave_it(tmp_path, chip, block):
    snapshot = snapshot_of(chip, bytes(4 * block) + b"\xde\xad\xbe\xef")
    save_dump(tmp_path / "tag.toml", snapshot, Draft(snapshot).content)
    assert "DE AD" not in (tmp_path / "tag.toml").read_text()


def test_unknown_bytes_stay_unknown(tmp_path):
    snapshot = snapshot_of(IPC03, b"")
    save_dump(tmp_path / "tag.toml", snapshot, {5: 0x41})
    assert load_dump(tmp_path / "tag.toml").content == {5: 0x41}
    with pytest.raises(InputError, match="115 bytes are not known"):
        save_dump(tmp_path / "tag.bin", snapshot, {5: 0x41})
    assert not (tmp_path / "tag.bin").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_dump_from_notepad(load, saved, encoding):
    text = f"Träger 52\n{saved.upper()}".replace("\n", " \r\n")
    assert load(text.encode(encoding)) == dict(enumerate(DATA.ljust(116, b"\0")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "newer rfidtui"),
        ("format = 1", "", "lacks format"),
        ("size = 116", "size = 120", "holds 116 bytes"),
        ("43 41 52", "43 52", "line 10: The rows before it end at address 15"),
        ("43 41 52", "43 4G 52", "line 9: '4G' is not"),
        ("[user]", "[users]", "no 'users'"),
    ],
)
def test_a_damaged_dump_is_refused_whole(load, saved, old, new, message):
    with pytest.raises(InputError, match=message):
        load(saved.replace(old, new))


LISTINGS = {
    "spaced": "43 41 52 52 49 45 52 20 23 30 35 32 20 00 01 FF 30 41 31 42",
    "a block a line": "43415252\n49455220\n23303532\n200001ff\n30413142\n",
    "wide gaps": "43  41  52  52  49  45  52  20  23  30\n35  32  20  00  01  FF  30  41  31  42",
    "colons": "43:41:52:52:49:45:52:20:23:30:35:32:20:00:01:FF:30:41:31:42",
    "spreadsheet": "43;41;52;52;49;45;52;20;23;30\n;;;\n35\t32\t20\t00\t01\tFF\t30\t41\t31\t42",
    "plc": "# pallet\nW#16#4341, W#16#5252 // one\nDW#16#49455220 16#23303532 0x200001FF 30413142",
    "quoted": 'sep=,\n"43415252","49455220"\n"23303532","200001FF","30413142"',
    "od": "000000 43 41 52 52 49 45 52 20 23 30 35 32 20 00 01 ff\n000010 30 41 31 42\n000014",
    "xxd": "00000000: 4341 5252 4945 5220 2330 3532 2000 01ff  CARRIER #052 ...\n"
    "00000010: 3041 3142                                0A1B\n",
    "hexdump -C": "00000000  43 41 52 52 49 45 52 20  23 30 35 32 20 00 01 ff  |CARRIER #052 ...|\n"
    "00000010  30 41 31 42                                       |0A1B|\n00000014\n",
    "rfidtui read": "   0  43 41 52 52 49 45 52 20 23 30 35 32 20 00 01 FF  CARRIER #052 ...\n"
    "  16  30 41 31 42                                      0A1B\n",
    "hex editor": "Offset(h) 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n\n"
    "00000000  43 41 52 52 49 45 52 20 23 30 35 32 20 00 01 FF  CARRIER #052 ..ÿ\n"
    "00000010  30 41 31 42                                      0A1B\n",
}


@pytest.mark.parametrize("kind", LISTINGS)
def test_hex_text_as_people_save_it(load, kind):
    assert load(LISTINGS[kind]) == dict(enumerate(DATA))


def test_a_listing_keeps_its_addresses_and_its_repeats(load):
    assert load("0x28: 41 42") == {40: 0x41, 41: 0x42}
    assert load("00000000  41 42\n*\n00000006  43\n") == dict(enumerate(b"ABABABC"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no bytes"),
        ("41 42\n43 4", "line 2: '4' is not"),
        ("Pallet 17\n41 42", "line 1: 'PALLET' is not"),
        ("16: 41 42", "may be hex or decimal"),
        ("0: 41 42\n3: 43", "line 2: Its address does not follow"),
        ("0: 41 42\n43,44", "line 2: It has no address"),
        ("41,42,43\n44,,46", "line 2: A cell between its bytes is empty"),
        ("41;42\n;44", "line 2: A cell"),
        ("0000000 4143 5252", "'0000000' is not"),  # plain hexdump, whose words are turned around
        ("00000000  41 42  |AC|", "text column must match"),
        ("00000000  41 42\n*\nFFFFFFF0  43", "line 3: Its address"),
        ("00000000  41 42\n*", "line 2"),
        (":020000004142FF", "Intel HEX"),
        (b"\x01\x02\x03\x04", r"end its name in \.bin"),
        ("-\n" * 200_000, "over 20000 lines"),
        (b"0" * (LARGEST_FILE + 1), "larger than"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_what_cannot_be_read_for_certain_names_its_cause(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)
