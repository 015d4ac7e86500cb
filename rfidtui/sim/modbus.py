"""A simulated fieldbus reader behind a Modbus/TCP gateway.

Its inputs are input registers and its outputs holding registers, both from 0, high byte first.
"""

import asyncio
import struct
import threading
from collections.abc import Coroutine
from typing import Any

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from rfidtui.core.errors import LinkError
from rfidtui.core.image import ImageSizes
from rfidtui.sim.dp_config import size_text
from rfidtui.sim.listener import Place, reserve
from rfidtui.sim.server import Server, catch_up
from rfidtui.sim.wire import Wire

UNIT = 1
_READ_INPUT_REGISTERS = 4


class ModbusServer(Server):
    def __init__(self, wire: Wire, place: Place, usual: ImageSizes | None) -> None:
        """`usual` is the size that a client assumes, which the PORT then need not name."""
        super().__init__(wire)
        assert wire.simulator.image
        self._image = wire.simulator.image
        self._reserved, self._place = reserve(place)
        self.port = self._place.url("modbus")
        if self._image != usual:
            self.port += f"?size={size_text(self._image)}"
        self._clients = 0
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    def _plug(self) -> None:
        self._reserved.close()
        self._run(self._listen())

    def _unplug(self) -> None:
        self._run(self._hang_up())
        self._reserved, _ = reserve(self._place)

    def _close(self) -> None:
        self._reserved.close()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def _run(self, work: Coroutine[Any, Any, None]) -> None:
        asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _listen(self) -> None:
        outputs, inputs = (
            [SimData(0, count=size // 2, datatype=DataType.REGISTERS)] for size in self._image
        )
        bits = [SimData(0, values=False, datatype=DataType.BITS)]  # pymodbus insists on some
        device = SimDevice(UNIT, (bits, bits, outputs, inputs), action=self._access)
        self._clients = 0
        self._server = ModbusTcpServer(device, address=self._place, trace_connect=self._count)
        if not await self._server.listen():
            raise LinkError(f"Cannot listen on {self.port}.", "Choose another port.")

    async def _hang_up(self) -> None:
        await self._server.shutdown()  # type: ignore[no-untyped-call]
        await asyncio.sleep(0)  # lets the connections close

    def _count(self, connected: bool) -> None:
        if connected and self._clients <= 0:
            catch_up(self.wire)
        self._clients += 1 if connected else -1

    async def _access(
        self,
        function: int,
        _first: int,
        address: int,
        _count: int,
        registers: list[int],
        values: list[int] | list[bool] | None,
    ) -> ExcCodes | None:
        if function in (1, 2, 5, 15):  # coils and discrete inputs
            return ExcCodes.ILLEGAL_FUNCTION
        image = self.wire.inputs() if function == _READ_INPUT_REGISTERS else self.wire.outputs
        layout = struct.Struct(f">{len(image) // 2}H")
        registers[: len(image) // 2] = words = list(layout.unpack(image))
        if values:
            words[address : address + len(values)] = values
            self.wire.write(layout.pack(*words))
        return None
