import pytest

from rfidtui.chips.iso15693 import CHIPS, chip_of, maker_of


def uid(prefix):
    return bytes.fromhex(prefix.ljust(16, "0"))


@pytest.mark.parametrize(
    ("prefix", "maker", "part"),
    [
        ("E0040100", "NXP", "I-Code SLI(X)"),
        ("E0040150", "NXP", "I-Code SLI(X)"),
        ("E0040108", "NXP", "I-Code SLIX2"),
        ("E0040149", "NXP", "I-Code SLIX2"),
        ("E00402", "NXP", "I-Code SLI-S"),
        ("E00403", "NXP", "I-Code SLI-L"),
        ("E00540", "Infineon", "my-d SRF55V02P"),
        ("E00500", "Infineon", "my-d SRF55V10P"),
        ("E00700", "Texas Instruments", "Tag-it HF-I Plus"),
        ("E0071F", "Texas Instruments", "Tag-it HF-I Plus"),
        ("E00780", "Texas Instruments", "Tag-it HF-I Plus"),
        ("E007C0", "Texas Instruments", "Tag-it HF-I Standard"),
        ("E007C4", "Texas Instruments", "Tag-it HF-I Pro"),
        ("E008014882ED9BAC", "Fujitsu", "FRAM MB89R118"),
        ("E01610", "EM", "EM4135"),
        ("E01624", "EM", "EM4233"),
    ],
)
def test_a_uid_names_maker_and_chip(prefix, maker, part):
    assert (maker_of(uid(prefix)), chip_of(uid(prefix)).part) == (maker, part)


def test_an_unknown_chip_is_not_guessed():
    assert (maker_of(uid("E00224")), chip_of(uid("E00224"))) == ("ST", None)
    assert (maker_of(uid("E0FF")), chip_of(uid("E0FF"))) == (None, None)


@pytest.mark.parametrize("other", ["", "E0040100", "04A1B2C3D4E5F6", "0004010000000000"])
def test_other_ids_have_no_maker(other):
    assert (maker_of(bytes.fromhex(other)), chip_of(bytes.fromhex(other))) == (None, None)


@pytest.mark.parametrize(
    ("name", "size", "block_size"), [("IQC21", 112, 4), ("IQC33", 2000, 8), ("IQC37", 8192, 32)]
)
def test_sizes(name, size, block_size):
    assert (CHIPS[name].user_size, CHIPS[name].block_size) == (size, block_size)
