import os
import subprocess
import sys

import click
import pytest

from rfidtui import __version__
from rfidtui.cli.main import rfidtui
from tests.support import COMMAND, run_command


def leaves(group):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield from leaves(command) if isinstance(command, click.Group) else [command]


def test_every_command_has_an_example_in_its_help():
    assert [command.name for command in leaves(rfidtui) if "Example" not in command.help] == []


def test_version():
    assert run_command("--version").stdout == f"rfidtui {__version__}\n"


@pytest.mark.parametrize(
    ("args", "code", "message"),
    [
        (["wacth"], 2, "Did you mean watch?"),
        (["info", "/nowhere/tty", "-d", "leuze"], 3, "/nowhere/tty"),
        (["info", "/nowhere/tty", "-d", "lueze"], 2, "'leuze'"),
        (["info", "/nowhere/tty", "-d", "leuze", "-b", "300"], 2, "9600"),
        (["send", "/nowhere/tty", "-d", "identcontrol", "SR1"], 2, "Type SR<channel>"),
        (["watch", "/nowhere/tty", "--seconds", "nan"], 2, "number of seconds"),
        (["write", "/nowhere/tty", "-d", "leuze", "ABC"], 2, "two hex digits"),
        (["set", "/nowhere/tty", "-d", "leuze", "01"], 2, "REGISTER=VALUE"),
    ],
)
def test_bad_input_gets_a_message_and_its_exit_code(args, code, message):
    result = run_command(*args)
    assert (result.returncode, result.stdout) == (code, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr


def test_only_a_screen_imports_textual():
    script = (
        "import click, sys; from rfidtui.cli.main import rfidtui as main\n"
        "for name in main.list_commands(None): main.get_command(None, name)\n"
        "main(['doctor', 'sim://identcontrol'], standalone_mode=False)\n"
        "sys.exit('textual' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_the_shell_completes_commands():
    assert "_RFIDTUI_COMPLETE" in run_command("completion", "bash").stdout
    words = {"_RFIDTUI_COMPLETE": "bash_complete", "COMP_WORDS": "rfidtui wi", "COMP_CWORD": "1"}
    output = subprocess.run([COMMAND], env=os.environ | words, capture_output=True, text=True)
    assert output.stdout.split() == ["plain,wizard"]
