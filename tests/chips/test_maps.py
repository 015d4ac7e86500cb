import pytest

from rfidtui.chips import e5550, em4100, hitag, ipc03, iso15693, pcf7930, pepperl_fuchs
from rfidtui.chips.chip import Chip, Use

MODULES = (e5550, em4100, hitag, ipc03, pcf7930, pepperl_fuchs)
CHIPS = [
    *(value for module in MODULES for value in vars(module).values() if isinstance(value, Chip)),
    *iso15693.CHIPS.values(),
]


@pytest.mark.parametrize("chip", CHIPS, ids=lambda chip: chip.name)
def test_a_map_has_no_gap_and_one_run_of_user_memory(chip):
    assert [block for area in chip.areas for block in area.blocks] == [*range(chip.block_count)]
    assert all(chip.area_of(block).use is Use.USER for block in chip.user_blocks)


@pytest.mark.parametrize(
    ("chip", "blocks", "user_size", "secret"),
    [
        (ipc03.IPC03, 34, 116, [0]),
        (pcf7930.IPC01, 8, 96, [0]),
        (hitag.HITAG1, 64, 192, [2, 3, 4, 5, 6, 7]),
        (e5550.E5550, 8, 24, [7]),
        (e5550.E5530, 4, 0, []),
        (em4100.IPC02, 0, 0, []),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_sizes_and_secrets(chip, blocks, user_size, secret):
    assert (chip.block_count, chip.user_size) == (blocks, user_size)
    assert [block for block in range(blocks) if chip.area_of(block).use is Use.SECRET] == secret


def test_hitag_blocks_are_four_pages():
    assert hitag.pages_of(7, 9) == range(28, 40)
    assert [block for block in range(16) if hitag.holds_keys(hitag.pages_of(block, block))] == [
        0,
        1,
    ]
    assert not hitag.holds_keys(range(2))
