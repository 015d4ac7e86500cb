from contextlib import asynccontextmanager

from tests.ui.support import running


async def opened(user, tag=None):
    """Puts a tag in front of the first head, and opens the memory screen on it."""
    tag = user.sim.fields[1].place(tag)
    await user.press("m")
    if user.app.status.shared:
        await user.sees("A PLC may be driving")
        await user.press("y")
    await user.sees("Read t", "Addr")
    return tag


@asynccontextmanager
async def editing(device="identcontrol", sim=None, **options):
    async with running(device, sim, **options) as user:
        yield user, await opened(user)
