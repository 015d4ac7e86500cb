import pyte
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.ui.plain import to_ascii
from rfidtui.ui.shadow import Shadow

PENS = ["", "1", "7", "31", "1;38;5;75;48;5;16", "38;2;1;2;3;48;2;9;8;7", "4;92;104"]
runs = st.lists(
    st.tuples(st.sampled_from(PENS), st.text("ab ●", min_size=1, max_size=5)), max_size=3
)
paints = st.lists(st.tuples(st.integers(1, 2), st.integers(1, 4), runs), min_size=1, max_size=3)


def as_textual_sends(paint):
    rows = (
        f"\x1b[{y};{x}H" + "".join(f"\x1b[{pen}m{text}\x1b[0m" for pen, text in parts)
        for y, x, parts in paint
    )
    return "".join(rows) + "\x1b[1;1H"


def seen(writes):
    screen = pyte.Screen(20, 2)
    pyte.Stream(screen).feed("".join(writes))
    cells = [screen.buffer[y][x] for y in range(2) for x in range(20)]
    return [c.bg if c.data == " " and not (c.reverse or c.underscore) else c for c in cells]


@given(st.lists(paints, max_size=4))
def test_the_thinned_output_paints_the_same_picture(updates):
    shadow, writes = Shadow(), [as_textual_sends(paint) for paint in updates]
    assert seen(map(shadow.thin, writes)) == seen(writes)


def test_what_is_shown_already_is_not_sent_until_the_screen_is_forgotten():
    shadow, paint = Shadow(), as_textual_sends([(1, 1, [("1", "tag")])])
    first = shadow.thin(paint)
    assert shadow.thin(paint) == ""
    shadow.forget()
    assert shadow.thin(paint) == first


def test_ascii_keeps_every_width():
    assert to_ascii("╭─ ● é → 漢 32 °C…") == "+- * e > ?? 32 oC~"
