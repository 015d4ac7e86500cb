"""The process image of a station that pyprofibus's master keeps in cyclic data exchange."""

import threading
import time
from collections import deque
from contextlib import suppress

from pyprofibus import DPM1, ProfibusError
from pyprofibus.dp import DpCfgDataElement, DpTelegram_SlaveDiag_Con
from pyprofibus.dp_master import DpSlaveDesc
from pyprofibus.fdl import FdlTelegram
from pyprofibus.phy import CpPhy
from pyprofibus.util import TimeLimit

from rfidtui.core.errors import LinkError
from rfidtui.core.text import spaced
from rfidtui.links.link import ImageLink, Link
from rfidtui.links.profibus.bus import Bus, Diagnosis, diagnosis_in
from rfidtui.links.profibus.options import Place, Setup
from rfidtui.sim.dp_config import UNSET_STATION
from rfidtui.sim.fdl import Telegram

WATCHDOG = 5000  # milliseconds without us, after which the station clears its outputs
STALL_TIME = 4.0  # seconds in which a station that answers must also exchange data
IDLE_CYCLE = 0.02  # seconds between two exchanges while nothing is due
BUSY_TIME = 0.25  # seconds of exchanges without a pause after a command
MOST_IMAGES = 4096  # that wait for a busy engine
_RETURN = "Check its power, the cable and the terminators."


class _Phy(CpPhy):  # type: ignore[misc]
    """Waits for each answer itself. pyprofibus's serial port spins, flushes its input, and gives
    an answer less time than a large module needs at 9600 baud."""

    def __init__(self, bus: Bus) -> None:
        super().__init__()
        self.diagnosis: Diagnosis | None = None  # pyprofibus drops the device's part of it
        self.requests = 0
        self._bus = bus
        self._reply: Telegram | None = None

    def sendData(self, data: bytearray, srd: bool) -> None:
        self.requests += 1
        self._reply = self._bus.transact(FdlTelegram.fromRawData(data))
        if self._reply is None:
            raise LinkError(f"PROFIBUS station {self._bus.place.station} left the bus.", _RETURN)
        if diagnosis := diagnosis_in(self._reply):
            self.diagnosis = diagnosis
            # The master counts the device's own faults as the line's, and starts again after five.
            self._reply.du[0] &= ~DpTelegram_SlaveDiag_Con.B0_EXTDIAG

    def pollData(self, timeout: float) -> bytearray | None:
        reply, self._reply = self._reply, None
        return reply.getRawData() if reply else None


class _Master(DPM1):  # type: ignore[misc]
    def _DpMaster__errorMsg(self, message: str) -> None:
        """It would print over the screen what the diagnosis tells us anyway."""

    def _releaseSlave(self, slave: Telegram) -> None:
        # Called at each change of state, whose limits of 0.2 to 1 s a busy PC overruns.
        slave.restartStateTimeout(TimeLimit.UNLIMITED)
        # After 50 ms it would repeat an acknowledged Chk_Cfg, and lose the frame count for good.
        slave.pendingReqTimeout = TimeLimit(TimeLimit.UNLIMITED)
        super()._releaseSlave(slave)


class DpLink(ImageLink):
    """A thread of its own drives the bus, so that a busy engine costs no cycle and no reply.

    A station that drops out is never taken back on the same link: it would run the command that
    is still in the outputs a second time.
    """

    cycle = 0.004

    def __init__(self, line: Link, place: Place, setup: Setup) -> None:
        super().__init__(setup.image)
        self.baud, self.station = place.baud, place.station
        self._bus, self._setup = Bus(line, place), setup
        self._outputs = bytes(setup.image.outputs)
        self._delivered: bytes | None = None  # the outputs of the last exchange
        self._inputs: deque[bytes] = deque(maxlen=MOST_IMAGES)  # each change; the last stays
        self._busy_until = 0.0
        self._error: LinkError | None = None
        self._closing = False
        self._changed = threading.Condition()
        try:
            self._bus.require_silence()
            self._ident = self._admit(self._bus.require_station())
        except LinkError:
            line.close()
            raise
        self._phy, self._slave = _Phy(self._bus), self._describe()
        self._thread = threading.Thread(target=self._run, name="rfidtui-profibus", daemon=True)
        self._thread.start()
        self.write_outputs(self._outputs)

    def write_outputs(self, outputs: bytes) -> None:
        with self._changed:
            self._outputs, self._busy_until = outputs, time.monotonic() + BUSY_TIME
            self._changed.notify_all()
            self._changed.wait_for(lambda: self._error or self._delivered == outputs)
            self._check()

    def read_image(self) -> tuple[bytes, bytes]:
        with self._changed:
            if len(self._inputs) > 1:
                self._inputs.popleft()
            else:
                self._check()
            return self._outputs, self._inputs[0]

    def diagnostics(self) -> bytes | None:
        with self._changed:
            old = self._phy.diagnosis
            self._slave.diagPeriod = 1
            self._changed.wait_for(lambda: self._error or self._phy.diagnosis is not old)
            self._slave.diagPeriod = 0
            self._check()
        return (self._phy.diagnosis and self._phy.diagnosis.device) or None

    def close(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify_all()
        self._thread.join(0.3)
        self._bus.stop()
        self._thread.join()

    def _check(self) -> None:
        if self._error:
            raise self._error.with_traceback(None)

    def _admit(self, diagnosis: Diagnosis) -> int:
        """The ident number, if this is the station that was meant and it is free."""
        if diagnosis.master not in (None, self._bus.place.master):
            raise LinkError(
                f"Station {self.station} is locked by the master at address {diagnosis.master}.",
                "Take that master off the bus, and switch the station off and on.",
            )
        if self._setup.ident not in (None, diagnosis.ident):
            raise LinkError(
                f"Station {self.station} has the ident number {diagnosis.ident:04X}, and not "
                f"{self._setup.ident:04X}.",
                "Check station=, and that the GSD file is this device's.",
            )
        return diagnosis.ident

    def _describe(self) -> Telegram:
        slave, config = DpSlaveDesc(), self._setup.config
        slave.slaveAddr = slave.setPrmTelegram.da = slave.chkCfgTelegram.da = self.station
        slave.setPrmTelegram.identNumber = self._ident
        # pyprofibus names them from the slave's side.
        slave.inputSize, slave.outputSize = self.image
        slave.setCfgDataElements([DpCfgDataElement(config[0], config[1:])])
        slave.setUserPrmData(self._setup.parameters)
        slave.setWatchdog(WATCHDOG)
        return slave

    def _run(self) -> None:
        error = LinkError(f"PROFIBUS station {self.station} left the data exchange.", _RETURN)
        try:
            with suppress(ProfibusError):
                self._exchange()
            self._bus.unlock(self._ident, self._setup.parameters)
        except LinkError as failure:
            error = failure
        finally:
            self._bus.close()
            with self._changed:
                self._error = error
                self._changed.notify_all()

    def _exchange(self) -> None:
        """Until the link closes, or the station wants its parameters again."""
        master, slave, phy = _Master(self._phy, self._bus.place.master), self._slave, self._phy
        master.addSlave(slave)
        sent, stall = self._outputs, time.monotonic() + STALL_TIME
        while not self._closing and (self._delivered is None or slave.isConnected()):
            outputs, requests = self._outputs, phy.requests
            slave.setMasterOutData(outputs)
            master.run()
            if inputs := slave.getMasterInData():
                self._publish(sent, bytes(inputs))
                stall = time.monotonic() + STALL_TIME
            elif phy.requests == requests:
                time.sleep(0.001)  # the master is waiting for a timer of its own
            if phy.requests != requests:
                sent = outputs
            if self._delivered is None and not (slave.isConnecting() or slave.isConnected()):
                self._judge(phy.diagnosis)
            if time.monotonic() > stall:
                raise self._stalled()

    def _publish(self, outputs: bytes, inputs: bytes) -> None:
        with self._changed:
            self._delivered = outputs
            if not self._inputs or self._inputs[-1] != inputs:
                self._inputs.append(inputs)
            self._changed.notify_all()
            if time.monotonic() > self._busy_until:
                self._changed.wait(IDLE_CYCLE)

    def _judge(self, diagnosis: Diagnosis | None) -> None:
        """After a start-up that failed, the master would try it again and again."""
        if diagnosis and diagnosis.parameters_refused:
            raise LinkError(
                f"Station {self.station} rejected the parameters "
                f"({spaced(self._setup.parameters) or 'none were given'}).",
                "Give its GSD file with gsd=, or the right bytes with prm=.",
            )
        if diagnosis and diagnosis.config_refused:
            raise LinkError(
                f"Station {self.station} rejected the configuration {spaced(self._setup.config)}.",
                "Choose a module from its GSD file; `rfidtui bus config PORT` shows its own.",
            )

    def _stalled(self) -> LinkError:
        remedy = "Check that the module is the right one, and switch the station off and on."
        if self.station == UNSET_STATION:
            remedy = "Address 126 is only for commissioning: see `rfidtui bus address --help`."
        return LinkError(f"Station {self.station} answers, but exchanges no data.", remedy)
