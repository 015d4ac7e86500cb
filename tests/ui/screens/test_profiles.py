from rfidtui.jobs.profile_library import own_folder
from tests.ui.support import running

LINE = 'format = 1\nname = "A[/]B"\ndevice = "identcontrol"\n[channel.1]\nTA = 3\n'


async def open_file(user, path):
    await user.press("o")
    await user.sees("Which file?")
    await user.paste(str(path), "enter")


async def test_compare_apply_and_save(tmp_path):
    (path := tmp_path / "line.toml").write_text(LINE)
    async with running("identcontrol") as user:
        await user.press("p")
        await user.sees("identcontrol-hot-enclosure")
        assert "leuze" not in user.text
        await open_file(user, path)
        await user.sees("A[/]B", "A valid identcontrol profile of 1 setting")
        await user.press("c")
        await user.sees("differs from 'A[/]B' in 1 setting", "channel 1 tries-allowed 2 3")
        await user.press("a")
        await user.sees("tries-allowed: 2 → 3")
        await user.press("y")
        await user.sees("The reader matches")
        await user.press("s")
        await user.sees("Give a name")
        await user.paste("clone", "enter")
        await user.sees("Saved 16 settings")
        assert "tries-allowed = 3" in (own_folder() / "clone.toml").read_text()


async def test_a_profile_goes_to_the_chosen_head(tmp_path):
    (path := tmp_path / "line.toml").write_text(LINE.replace("channel.1", "channel.2"))
    async with running("identcontrol") as user:
        await user.press("p")
        await user.sees("o Open file")
        await open_file(user, path)
        await user.sees("A[/]B")
        await user.press("c")
        await user.sees("line 5: Channel 2", "has no register")
        await user.press("escape", "h")
        await user.sees("All heads")
        await user.press("down", "enter")
        await user.sees("only channel 1")
        await user.press("c")
        await user.sees("channel 1 tries-allowed 2 3")


async def test_with_no_reader_profiles_are_listed_and_checked():
    own_folder().mkdir(parents=True)
    (own_folder() / "mine.toml").write_text(LINE.replace("TA", "tries-alowed"))
    async with running() as user:
        await user.press("p")
        await user.sees("mine own", "line 5", "Did you mean tries-allowed?")
        assert "Apply" not in user.text
