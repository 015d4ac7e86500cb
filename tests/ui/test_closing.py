import asyncio

from rfidtui.ui.base import FullScreen
from rfidtui.ui.dialogs import tell
from tests.ui.support import running


async def test_quitting_while_a_flow_opens_a_dialog_closes_its_screen_cleanly():
    async with running() as user:
        app, screen = user.app, FullScreen("Job")
        await app.push_screen(screen)
        waiting = asyncio.Event()

        async def flow():
            waiting.set()
            while app.is_running:
                await asyncio.sleep(0)
            await tell(app, "Too late")

        worker = app.launch(flow(), screen)
        await waiting.wait()
    assert worker.is_cancelled
    assert not screen.is_attached
