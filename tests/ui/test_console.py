from rfidtui.core.events import Traffic
from tests.ui.support import running


def sent(user):
    log = user.app.connection.log.shown
    return [e.frame.operation for e in log if isinstance(e, Traffic) and e.frame.outgoing]


async def test_a_line_is_hinted_completed_sent_explained_and_recalled():
    async with running("identcontrol") as user:
        await user.type("4rp1")
        await user.sees("RP<channel><system><name><value>", "<system>")
        await user.press("tab")
        assert user.app.main.console.line.value == "RP1Q"
        await user.paste("PT.00.00", "enter")
        await user.sees(
            "→ 52 50 31 51 50 54 00 00",
            "← 30 31 00 02 63 03 ok transmit-power eco",
            "RP1QPT.00.00: transmit-power eco",
        )
        await user.press("up")
        assert user.app.main.console.line.value == "RP1QPT.00.00"
        await user.press("escape", "slash")
        await user.paste("eco", "enter")
        await user.sees_no("→ 52 50")
        await user.press("c", "enter")
        await user.sees("Checksum right", "5 03 end ETX")
        assert user.app.clipboard == "30 31 00 02 63 03"


async def test_a_malformed_line_stays_with_its_remedy_and_a_refusal_is_explained():
    async with running("identcontrol") as user:
        await user.press("4")
        await user.paste("SR1", "enter")
        await user.sees("Type SR<channel>")
        assert "SR" not in sent(user)
        await user.paste("000001", "enter")
        await user.sees("SR1000001: Channel 1 answers: no tag (status 5). Hold a tag")


async def test_the_end_of_a_long_line_stays_in_sight():
    async with running("leuze") as user:
        await user.press("4")
        await user.paste("hex " + "00 " * 40 + "AB CD")
        await user.sees("00 00 AB CD")


async def test_bare_bytes_need_consent_and_a_read_only_connection_refuses_them():
    async with running("leuze") as user:
        await user.press("4")
        await user.paste("hex 02 56 0D 0A", "enter")
        await user.until(lambda: sent(user).count("V") == 2)
        await user.paste("hex 02 7E 0D 0A", "enter")
        await user.sees("cannot tell what the reader will do")
        await user.press("escape")
        await user.sees("Not sent.")
        await user.press("escape", "v")
        await user.sees("→ .02V.0D.0A")
    async with running("identcontrol", read_only=True) as user:
        await user.press("4")
        await user.paste("MM1", "enter")
        await user.sees("MM1:", "read-only")
        assert user.sim.multiplex == 0


async def test_a_password_shows_neither_while_typed_nor_in_frames_nor_in_the_history():
    async with running("identcontrol") as user:
        await user.press("4")
        await user.paste("PS2C0FF")
        await user.sees("PS2****")
        await user.paste("EE42")
        assert "C0FF" not in user.text
        await user.press("enter")
        await user.sees("50 53 ** **")
        await user.press("up")
        assert user.app.main.console.line.value == "PS2"
        assert "C0" not in user.text


async def test_noise_is_counted_and_shown_and_looking_back_stops_the_list():
    async with running("identcontrol") as user:
        await user.press("4", "escape")
        await user.until(lambda: sent(user).count("EF") == 2)
        await user.press("space")
        await user.sees("stopped")
        user.sim.send(bytes.fromhex("FF FE FD"))
        await user.sees("bad 1")
        assert "FF FE FD" not in user.text
        await user.press("space")
        await user.sees("← FF FE FD")
        await user.press("x")
        await user.sees("rx 0 tx 0", "Frames appear here")


async def test_polls_are_listed_only_when_asked_for():
    async with running("leuze") as user:
        await user.press("4", "escape")
        log = user.app.connection.log
        await user.until(lambda: log.sent > len(sent(user)))
        assert user.text.count("Q0") == 1
        await user.press("l")
        await user.until(lambda: "with polls" in user.text and user.text.count("Q0") > 1)
