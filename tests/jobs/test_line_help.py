import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.jobs.line_help import help_with
from rfidtui.readers.registry import DEVICE_NAMES, find_device


def help_for(line, device="identcontrol"):
    return help_with(find_device(device).protocol(None), line)


def test_a_command_is_found_by_its_start_or_by_words_of_its_meaning():
    assert set(help_for("r").completions) >= {"RP", "RS"}
    assert help_for("head parameter").completions == ("RP", "WP")
    assert help_for("uid filter").completions == ("TI",)
    assert help_for("he").completions[-1] == "hex "
    assert help_for("zzz").advice == "No command begins like this."


def test_a_word_is_not_taken_for_the_command_of_its_first_letter():
    assert {"N", "M"} <= set(help_for("read", "leuze").completions)
    assert help_for("R", "leuze").advice.startswith("Enter sends it")


def test_the_next_parameter_is_explained_and_a_whole_line_summed_up():
    assert help_for("SR10000").advice.startswith("<count>")
    assert help_for("SR1000002").advice.startswith("Enter sends it")
    assert help_for("SR1000002").meaning.endswith("count 2")
    assert help_for("SR10000021").advice == "The line is too long."


@pytest.mark.parametrize(
    ("device", "line", "shown"),
    [
        ("identcontrol", "PS2C0F", "PS2"),
        ("identcontrol", "WP1QK1.00.06.AA.B", "WP1"),
        ("identcontrol", "WP1QK1.00.06.AA.xé", "WP1"),
        ("identcontrol", "WP1QPT.00.02.00.01", "WP1QPT.00.02.00.01"),
        ("identcontrol", "hex 50 53 32 43 30 46", "hex "),
        ("ipt-interbus", " psC0F", " ps"),
    ],
)
def test_a_secret_is_known_as_one_before_it_is_complete(device, line, shown):
    assert line[: help_for(line, device).secret_from] == shown


@given(st.sampled_from(DEVICE_NAMES), st.integers(0, 99), st.text("019AQ. é\x00", max_size=9))
def test_any_line_gets_help_and_a_completion_keeps_the_command(device, index, rest):
    codes = [operation.code for operation in find_device(device).operations]
    code = codes[index % len(codes)]
    help = help_for(code + rest, device)
    assert help.advice
    assert all(line.startswith(code) for line in help.completions)
