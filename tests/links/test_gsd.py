"""From a GSD file and options to the bytes that a station is sent."""

from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.core.errors import InputError
from rfidtui.core.image import ImageSizes
from rfidtui.links.address import parse_address
from rfidtui.links.profibus.options import Setup, parse_setup
from rfidtui.sim.dp_config import config_of, image_of

SAMPLE = Path(__file__).with_name("sample.gsd").read_text(encoding="utf-8")
LARGEST = Setup(b"\xc0\xdf\xdf", ImageSizes(64, 64), b"\x01\x82\x07\xff\xfe", 0x0B65)


@pytest.fixture
def setup(tmp_path):
    def setup(options="", content=SAMPLE):
        path = tmp_path / "P&F_0B65.gsd"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return parse_setup(parse_address(f"COM3?gsd={path}&{options}"), ImageSizes(32, 32))

    return setup


@pytest.mark.parametrize(
    ("options", "config", "parameters"),
    [
        ("", "ff", "018207"),
        ("module=8&hold=10", "b7", "0a8207"),
        ("module=32/4&interrupt=on", "dfe1", "018007"),
        ("module=in/out 8 BYTES&interrupt=off", "b7", "018207"),
        ("module=größtes; 64 bytes", "c0dfdf", "018207fffe"),
    ],
)
def test_module_and_parameters(setup, options, config, parameters):
    found = setup(options)
    assert (found.config.hex(), found.parameters.hex(), found.ident) == (config, parameters, 0x0B65)


@pytest.mark.parametrize(
    "content",
    [
        SAMPLE.encode("utf-8-sig"),
        SAMPLE.encode("utf-16"),
        SAMPLE.encode("utf-16-be"),
        SAMPLE.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
        SAMPLE.replace("\n", "\r"),
        SAMPLE.replace("\n", " \t\n"),
        SAMPLE.replace(" = ", "=").replace('" 0x', '"0x'),
        SAMPLE.lower(),
        SAMPLE.rstrip(),
    ],
    ids=range(9),
)
def test_files_as_people_save_them(setup, content):
    assert setup("module=Größtes; 64 bytes", content) == LARGEST


def test_the_older_spelling_of_parameters_and_a_preset_module(setup):
    content = (
        "Ident_Number=1\nUser_Prm_Data_Len=3\nUser_Prm_Data=5,6\n"
        'Module="base" 0x00\nPreset=1\nEndModule\nModule="io" 0xFF\nEndModule'
    )
    assert setup("", content) == Setup(b"\x00\xff", ImageSizes(32, 32), b"\x05\x06\x00", 1)


@pytest.mark.parametrize(
    ("options", "content", "expected"),
    [
        ("module=12", SAMPLE, "no module '12'.*In/Out 8 bytes"),
        ("module=In/Out 8 byte", SAMPLE, "Did you mean In/Out 8 bytes"),
        ("", SAMPLE + 'Module = "twin" 0xFF', "more than one module"),
        ("hold=5", SAMPLE, "0-3, 8-11"),
        ("hold=201", SAMPLE, "does not allow"),
        ("interrupt=maybe", SAMPLE, "on or off"),
        ("hold=1", SAMPLE.replace("Hold", "Other"), "exactly one parameter"),
        ("", SAMPLE.replace("0xB7", "0x1B7"), "line 32: cannot read"),
        ("", SAMPLE.replace("Ref(1) = 2", "Ref(1) = 9"), "line 30: cannot read"),
        ("", SAMPLE.replace("Const(0)", "Const(999999999)"), "line 27: cannot read"),
        ("", "<?xml version='1.0'?>", "is no PROFIBUS GSD file"),
        ("", "", "is no PROFIBUS GSD file"),
        ("", ";" * 1_000_001, "larger than 1 MB"),
    ],
    ids=range(13),
)
def test_each_refusal_names_its_cause(setup, options, content, expected):
    with pytest.raises(InputError, match=expected):
        setup(options, content)


@given(st.integers(0, len(SAMPLE)), st.integers(0, 9), st.text('019x-,"();\\\n', max_size=4))
def test_a_damaged_file_gives_a_setup_or_a_message(setup, start, size, text):
    with suppress(InputError):
        found = setup(
            "module=64&hold=1&interrupt=on", SAMPLE[:start] + text + SAMPLE[start + size :]
        )
        assert found.image == LARGEST.image


@pytest.mark.parametrize(
    ("config", "image"),
    [
        ("97a3", (4, 8)),
        ("f3", (8, 8)),
        ("408380c1", (4, 4)),
        ("c2839faabb00", (4, 32)),
        ("c083", None),
    ],
)
def test_sizes_from_configuration_bytes(config, image):
    assert image_of(bytes.fromhex(config)) == image


@given(st.integers(1, 64), st.integers(1, 64))
def test_the_simulators_configuration_describes_its_image(outputs, inputs):
    assert image_of(config_of(ImageSizes(outputs, inputs))) == (outputs, inputs)
