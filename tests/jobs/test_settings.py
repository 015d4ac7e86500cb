import pytest

from rfidtui.core.errors import InputError
from rfidtui.jobs.session import Target
from rfidtui.jobs.settings import MOST_RECENT, load_settings, settings_path, update_settings


def save(content):
    settings_path().parent.mkdir(parents=True)
    settings_path().write_bytes(content)


def test_the_latest_connections_are_kept_once_each():
    for number in (*range(12), 9):
        target = Target(f"COM{number}", "leuze", 9600)
        update_settings(lambda settings, target=target: settings.after_connecting(target))
    ports = [target.port for target in load_settings().recent]
    assert ports[:3] == ["COM9", "COM11", "COM10"]
    assert len(set(ports)) == len(ports) == MOST_RECENT


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("value", ['"light"', "\xa0\u201clight\u201d", "light"])
def test_a_file_that_notepad_saved_is_read(encoding, value):
    save(f"format = 1\r\ntheme = {value}\r\n".encode(encoding))
    assert load_settings().theme == "light"


def test_an_emptied_file_starts_afresh():
    save(b"")
    update_settings(lambda settings: settings.after_connecting(Target("COM3")))
    assert load_settings().recent == (Target("COM3"),)


@pytest.mark.parametrize(
    "content",
    [
        *(b"format = 2", b"[[[", b"format = 1\ntheme = 3", b"format = 1\n[[recent]]\nport = 1"),
        b'format = 1\n[[recent]]\nport = ""',
        pytest.param(b"a." * 49_000 + b"a = 1", id="endless key"),
    ],
)
def test_a_broken_or_newer_file_is_named_and_never_overwritten(content):
    save(content)
    with pytest.raises(InputError, match=r"settings\.toml"):
        update_settings(lambda settings: settings)
    assert settings_path().read_bytes() == content
