import threading

import pytest

from rfidtui.core.events import State
from rfidtui.jobs.session import Target
from rfidtui.jobs.settings import load_settings
from rfidtui.links import ports
from rfidtui.links.ports import PortInfo
from rfidtui.readers.registry import find_device
from rfidtui.sim.wire import Wire
from rfidtui.ui.panes import ports as pane
from tests.links.routes import over
from tests.ui.support import running


@pytest.fixture
def plugged(monkeypatch):
    """The list of this computer's ports."""
    found = []
    monkeypatch.setattr(ports, "list_ports", lambda: list(found))
    monkeypatch.setattr(pane, "LISTING_TIME", 0.05)
    return found


def leuze():
    wire = Wire(find_device("leuze").simulator("rfm32"))
    wire.simulator.fields[1].place()
    return wire


async def test_an_adapter_appears_and_is_connected_remembered_and_forgotten(plugged):
    with over("pty", leuze()) as port:
        async with running() as user:
            await user.sees("not connected", "No serial port: plug in an adapter")
            plugged.append(PortInfo(port, "FT232R USB UART", "usb:0403:6001:A50285BI"))
            await user.sees("FT232R USB UART usb:0403:6001:A50285BI")
            await user.press("enter")
            await user.sees("Which reader")
            await user.paste("leuze", "enter")
            await user.sees(f"● connected {port} 9600 · RFM32", "[2 Tags]", "E004010012A4C37B")
            await user.until(lambda: load_settings().recent)
            await user.press("1", "x")
            await user.sees("not connected")
        assert load_settings().recent == (Target(port, "leuze", 9600),)
        async with running() as user:
            await user.press("o", "enter")
            await user.sees("● connected", "read-only", "E004010012A4C37B")
            await user.press("1", "delete")
            await user.until(lambda: not load_settings().recent)


async def test_a_typed_address_is_checked_and_its_reader_detected(plugged):
    with over("socket", leuze()) as port:
        async with running() as user:
            await user.press("n")
            await user.paste("sokket://here:1", "enter")
            await user.sees("Did you mean socket?")
            await user.press("ctrl+u")
            await user.paste(port, "enter")
            await user.sees("Detect it")
            await user.press("enter")
            await user.sees("● connected", "RFM32")


async def test_reader_and_baud_rate_are_chosen_and_a_search_can_be_cancelled(plugged):
    wire = Wire(find_device("identcontrol").simulator("iqh3"))
    wire.simulator.baud = 19200
    with over("pty", wire) as port:
        plugged.append(PortInfo(port, "adapter", ""))
        async with running() as user:
            await user.sees("adapter")
            await user.press("enter")
            await user.sees("Which reader")
            await user.press("down", "enter")
            await user.sees(">38400 factory setting")
            await user.press("up", "enter")
            await user.until(lambda: user.app.status.state is State.CONNECTED)
            assert user.app.status.baud == 19200
            wire.switch("drop")
            await user.press("f")
            await user.sees("Looking for a reader")
            await user.press("escape")
            await user.sees("not connected", "[1 Ports]", "identcontrol 19200")


async def test_a_modbus_address_is_not_opened_before_its_caution_is_accepted(plugged):
    wire = Wire(find_device("ipt-interbus").simulator("ipt1-fp"))
    with over("modbus", wire) as port:
        async with running(target=Target(port, "ipt-interbus")) as user:
            await user.sees("takes replies away from the PLC")
            await user.press("escape")
            await user.sees("not connected", "[1 Ports]")
            assert user.app.connection.target is None


async def test_a_port_that_cannot_be_opened_is_explained(plugged):
    async with running(target=Target("/nowhere/ttyUSB9", "leuze")) as user:
        await user.sees("Problem", "ttyUSB9")
        await user.press("escape")
        await user.sees("not connected", "[1 Ports]", "ttyUSB9")


async def test_a_wrong_baud_rate_leads_to_the_offer_of_detection(plugged):
    wire = Wire(find_device("identcontrol").simulator("iqh3"))
    wire.simulator.baud = 9600
    async with running() as user:
        user.app.launch(user.app.connect(Target("bench", "identcontrol", timeout=0.1), wire))
        await user.sees("does not answer", "wrong baud rate", "y Find the reader")
        await user.press("y")
        await user.sees("● connected bench 9600")


async def test_a_simulated_reader_is_chosen_from_the_list(plugged):
    async with running() as user:
        await user.press("end", "enter")
        await user.sees("Type to search")
        await user.paste("leuze/rfm82", "enter")
        await user.sees("● connected simulated", "RFM82")
    assert load_settings().recent == ()


async def test_a_slow_listing_holds_up_neither_the_keys_nor_quitting(monkeypatch):
    listed = threading.Event()
    monkeypatch.setattr(ports, "list_ports", lambda: listed.wait() and [])
    try:
        async with running() as user:
            await user.sees("Looking for ports")
            await user.press("2")
            await user.sees("Press 1 and choose a port")
            assert user.app.status.state is State.CLOSED
    finally:
        listed.set()


async def test_the_pane_is_taller_while_there_is_no_reader():
    async with running("leuze", size=(120, 32)) as user:
        ports, registers = user.app.main.ports, user.app.main.registers
        await user.until(lambda: 0 < ports.size.height < registers.size.height)
        await user.press("1", "x")
        await user.until(lambda: ports.size.height > registers.size.height)
