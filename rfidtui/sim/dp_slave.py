"""A simulated fieldbus reader as a PROFIBUS DP slave."""

import math
import time

from pyprofibus.dp import DpTelegram
from pyprofibus.dp import DpTelegram_SetPrm_Req as SetPrm
from pyprofibus.dp import DpTelegram_SlaveDiag_Con as Diag
from pyprofibus.fdl import FdlTelegram as Fdl
from pyprofibus.fdl import FdlTelegram_ack, FdlTelegram_stat0, FdlTelegram_var

from rfidtui.core.text import hexed
from rfidtui.sim.dp_config import UNSET_STATION, config_of, image_of
from rfidtui.sim.fdl import BITS_PER_BYTE, NO_MASTER, Cutter, Telegram
from rfidtui.sim.server import PATIENCE, Endpoint, EndpointServer, catch_up
from rfidtui.sim.wire import Wire

IDENT = 0x0B65  # read off the name of the PROFIBUS unit's GSD file
BAUD = 19200


class DpSlave:
    """Takes any configuration that describes its image, and any user parameters."""

    def __init__(self, wire: Wire, station: int) -> None:
        assert wire.simulator.image
        self.station = station
        self.switches_set = False  # the address then cannot be changed over the bus
        self.image = wire.simulator.image
        self.config = config_of(self.image)
        self.parameters = b""
        self.master = NO_MASTER
        self.exchanging = False
        self._wire = wire
        self._restarts = wire.restarts
        self._faults = 0
        self._watchdog = math.inf  # seconds
        self._heard = 0.0
        self._reported: bytes | None = None
        self._last: tuple[tuple[int, int], Telegram] | None = None

    def answer(self, request: Telegram, now: float) -> Telegram | None:
        self.tick(now)
        if request.da != self.station or request.fc is None or not request.fc & Fdl.FC_REQ:
            return None
        if request.sa == self.master:
            self._heard = now
        function = request.fc & Fdl.FC_REQFUNC_MASK
        if function == Fdl.FC_FDL_STAT:
            return FdlTelegram_stat0(request.sa, self.station, Fdl.FC_OK)
        if function not in (Fdl.FC_SRD_LO, Fdl.FC_SRD_HI):
            return None
        # An unchanged frame count bit means that the master missed the reply.
        count = request.sa, request.fc & Fdl.FC_FCB
        if not (request.fc & Fdl.FC_FCV and self._last and self._last[0] == count):
            self._last = count, self._serve(request, now)
        return self._last[1]

    def tick(self, now: float) -> None:
        if now - self._heard > self._watchdog or self._restarts != self._wire.restarts:
            self._restarts = self._wire.restarts
            self.release()

    def release(self) -> None:
        """Wait for parameters again, with the outputs cleared."""
        self.master, self.exchanging, self._watchdog = NO_MASTER, False, math.inf
        self._set_outputs(bytes(self.image.outputs))

    def _serve(self, request: Telegram, now: float) -> Telegram:
        data = bytes(request.du or b"")
        match DpTelegram.extractSAP(request.dae):
            case None if self.exchanging and request.sa == self.master:
                return self._exchange(request, data)
            case DpTelegram.DSAP_SLAVE_DIAG:
                return _reply(request, self._diagnosis(request.sa))
            case DpTelegram.DSAP_GET_CFG:
                return _reply(request, self.config)
            case DpTelegram.DSAP_SET_PRM:
                self._set_parameters(request.sa, data, now)
            case DpTelegram.DSAP_CHK_CFG:
                self._check_config(request.sa, data)
            case DpTelegram.DSAP_SET_SLAVE_ADR if self.master == NO_MASTER:
                self._set_address(data)
            case _:
                return FdlTelegram_stat0(request.sa, request.da, Fdl.FC_RS)
        return FdlTelegram_ack()

    def _exchange(self, request: Telegram, outputs: bytes) -> Telegram:
        if len(outputs) != self.image.outputs:
            self.release()
            return FdlTelegram_stat0(request.sa, request.da, Fdl.FC_RS)
        inputs = self._wire.inputs()  # a slave answers before it has looked at the outputs
        self._set_outputs(outputs)
        news = self._wire.simulator.diagnostics() != self._reported
        return _reply(request, inputs, Fdl.FC_DH if news else Fdl.FC_DL)

    def _set_outputs(self, outputs: bytes) -> None:
        if outputs != self._wire.outputs:
            self._wire.write(outputs)

    def _diagnosis(self, asker: int) -> bytes:
        device = self._wire.simulator.diagnostics()
        if asker == self.master:
            self._reported = device
        first = self._faults | (0 if self.exchanging else Diag.B0_STANORDY)
        second = Diag.B1_ONE | (Diag.B1_PRMREQ if self.master == NO_MASTER else 0)
        second |= Diag.B1_WD if self._watchdog < math.inf else 0
        return bytes([first, second, 0, self.master]) + IDENT.to_bytes(2) + (device or b"")

    def _set_parameters(self, master: int, data: bytes, now: float) -> None:
        if self.master not in (NO_MASTER, master):
            return
        self.release()
        self._faults = 0 if data[4:6] == IDENT.to_bytes(2) and data[6:] else Diag.B0_PRMFLT
        if self._faults or data[0] & SetPrm.STA_UNLOCK:
            return
        self.master, self.parameters, self._heard = master, data[7:], now
        if data[0] & SetPrm.STA_WD:
            self._watchdog = data[1] * data[2] * 0.01

    def _check_config(self, master: int, config: bytes) -> None:
        if master != self.master:
            return
        if image_of(config) == self.image:
            self.config, self.exchanging = config, True
            catch_up(self._wire)
        else:
            self._faults = Diag.B0_CFGFLT
            self.release()

    def _set_address(self, data: bytes) -> None:
        if data[1:3] == IDENT.to_bytes(2) and data[0] < UNSET_STATION and not self.switches_set:
            self.station = data[0]


def _reply(request: Telegram, data: bytes, function: int = Fdl.FC_DL) -> Telegram:
    return FdlTelegram_var(request.sa, request.da, function, request.sae, request.dae, data)


class DpServer(EndpointServer):
    """The slave follows the master's baud rate, as real ones do."""

    def __init__(self, wire: Wire, endpoint: Endpoint, station: int) -> None:
        super().__init__(wire, endpoint, self._step)
        self.slave = DpSlave(wire, station)
        self.port += f"?station={station}&cfg={hexed(self.slave.config)}"
        self._cutter = Cutter()

    def _step(self) -> None:
        data = self._endpoint.receive(PATIENCE)
        if not data:
            self._cutter = Cutter()  # a pause ends a telegram
            self.slave.tick(time.monotonic())
        for request in self._cutter.feed(data):
            if reply := self.slave.answer(request, time.monotonic()):
                raw = bytes(reply.getRawData())
                if self.wire.paced:
                    bits = (len(request.getRawData()) + len(raw)) * BITS_PER_BYTE
                    time.sleep(bits / max(self._endpoint.baud or BAUD, 9600))
                self._send(raw)
