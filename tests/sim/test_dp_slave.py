"""The DP slave against literal telegrams, and against pyprofibus just as it comes."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyprofibus import DPM1
from pyprofibus.dp import DpCfgDataElement
from pyprofibus.dp_master import DpSlaveDesc
from pyprofibus.phy_serial import CpPhySerial

from rfidtui.sim.dp_slave import DpSlave
from rfidtui.sim.fdl import Cutter
from rfidtui.sim.wire import Wire
from tests.links.routes import over
from tests.links.support import Mirror
from tests.support import splits, wait_for

DIAGNOSE = "68 05 05 68 85 81 6D 3C 3E ED 16"
PARAMETERS = "68 0C 0C 68 85 81 5D 3D 3E 88 0A 0A 00 0B 65 00 EA 16"  # with a watchdog of 1 s
CONFIGURE = "68 06 06 68 85 81 7D 3E 3E B7 B6 16"
EXCHANGE = "A2 05 01 5D 01 02 03 04 05 06 07 08 87 16"
SET_ADDRESS = "68 09 09 68 85 81 6D 37 3E 09 0B 65 00 61 16"
NO_SERVICE = "10 01 05 03 09 16"


@pytest.fixture
def slave():
    return DpSlave(Wire(Mirror()), 5)


def ask(slave, request, now=0.0):
    (telegram,) = Cutter().feed(bytes.fromhex(request))
    reply = slave.answer(telegram, now)
    return reply and reply.getRawData().hex(" ").upper()


def test_from_diagnosis_to_data_exchange(slave):
    assert ask(slave, "10 05 01 49 4F 16") == "10 01 05 00 06 16"
    assert ask(slave, "10 06 01 49 50 16") is None
    assert ask(slave, EXCHANGE) == NO_SERVICE
    assert ask(slave, DIAGNOSE) == "68 0F 0F 68 81 85 08 3E 3C 02 05 00 FF 0B 65 04 61 62 63 28 16"
    assert [ask(slave, PARAMETERS), ask(slave, CONFIGURE)] == ["E5", "E5"]
    assert "3E 3C 00 0C 00 01 0B 65" in ask(slave, DIAGNOSE)
    assert ask(slave, EXCHANGE) == "68 0B 0B 68 01 05 08 00 00 00 00 00 00 00 00 0E 16"
    assert "00 00 00 00" in ask(slave, EXCHANGE)  # the same count: the same reply again
    assert "08 07 06 05" in ask(slave, "A2 05 01 7D 01 02 03 04 05 06 07 08 A7 16")


def test_the_watchdog_ends_the_exchange_and_clears_the_outputs():
    wire = Wire(Mirror())
    slave = DpSlave(wire, 5)
    for request in (PARAMETERS, CONFIGURE, EXCHANGE):
        ask(slave, request)
    slave.tick(0.9)
    assert (slave.exchanging, wire.outputs[0]) == (True, 1)
    slave.tick(1.1)
    assert (slave.exchanging, wire.outputs) == (False, bytes(8))


def test_the_address_changes_only_while_no_master_has_it(slave):
    ask(slave, PARAMETERS)
    assert (ask(slave, SET_ADDRESS), slave.station) == (NO_SERVICE, 5)
    assert (ask(slave, SET_ADDRESS, now=2), slave.station) == ("E5", 9)


def test_pyprofibus_with_its_own_serial_port_reaches_data_exchange():
    with over("dp", Wire(Mirror())) as port:
        master, slave = DPM1(CpPhySerial(port.partition("?")[0]), 2), DpSlaveDesc()
        slave.slaveAddr = slave.setPrmTelegram.da = slave.chkCfgTelegram.da = 5
        slave.setPrmTelegram.identNumber, slave.inputSize, slave.outputSize = 0x0B65, 8, 8
        slave.setCfgDataElements([DpCfgDataElement(0xB7)])
        master.addSlave(slave)

        def exchanged():
            slave.setMasterOutData(b"12345678")
            master.run()
            return slave.getMasterInData() == b"87654321"

        wait_for(exchanged)
        master.destroy()


@given(st.binary(max_size=40))
def test_telegrams_are_found_again_after_noise_and_in_any_pieces(noise):
    stream = noise + bytes(255) + bytes.fromhex(f"{DIAGNOSE} E5 {EXCHANGE}")
    for parts in splits(stream):
        cutter = Cutter()
        found = [t.getRawData().hex(" ").upper() for part in parts for t in cutter.feed(part)]
        assert found[-3:] == [DIAGNOSE, "E5", EXCHANGE]
