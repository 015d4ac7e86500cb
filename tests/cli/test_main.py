import json
import os
import subprocess
import sys

import click
import pytest

from rfidtui import __version__
from rfidtui.cli.commands import rfidtui
from tests.support import COMMAND, json_rows, run_command


def leaves(group):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield from leaves(command) if isinstance(command, click.Group) else [command]


def test_every_command_has_an_example_in_its_help():
    assert [command.name for command in leaves(rfidtui) if "Example" not in command.help] == []


def test_the_list_of_commands_cuts_no_summary_off():
    listing = run_command("--help").stdout.partition("Commands:")[2]
    assert ("watch" in listing, "..." in listing) == (True, False)


@pytest.mark.parametrize(
    "command", ["ports", "journal", "profile list", "encode -d leuze V", "decode -d leuze 02560D0A"]
)
def test_a_script_may_add_the_safety_flags_to_a_command_with_no_port(command):
    flagged = run_command(*command.split(), "--read-only", "--yes", "--irreversible")
    assert (flagged.returncode, flagged.stdout) == (0, run_command(*command.split()).stdout)


def test_sim_gives_its_port_as_json(serve):
    served = json.loads(serve("leuze", "--json"))
    assert json_rows("info", served["port"], "-d", served["device"])[0]["model"] == "RFM32"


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
        (["read-test"], 2, "Did you mean readtest?"),
        (["--json", "ports"], 2, "The command comes first"),
        (["-d", "leuze", "info", "/nowhere/tty"], 2, "The command comes first"),
        (["info", "/nowhere/tty", "-b", "fast"], 2, "number of 1 or more"),
        (["info", "/nowhere/tty", "-d", "identcontrol-tcp"], 2, "tcp://HOST"),
        (["write", "/nowhere/tty", "--uid", "", "AA", "--yes"], 2, "--uid is empty"),
        (["/nowhere/tty", "--json"], 2, "rfidtui watch PORT --json"),
        (["demo", "--yes"], 2, "it asks before each change"),
        (["replay", "any.jsonl", "--irreversible"], 2, "it asks before each change"),
        (["demo", "leuze", "-d", "iph350"], 2, "two readers"),
    ],
)
def test_bad_input_gets_a_message_and_its_exit_code(args, code, message):
    result = run_command(*args)
    assert (result.returncode, result.stdout) == (code, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr


def test_only_a_screen_imports_textual():
    script = (
        "import click, sys; from rfidtui.cli.commands import rfidtui as main\n"
        "for name in main.list_commands(None): main.get_command(None, name)\n"
        "main(['doctor', 'sim://identcontrol'], standalone_mode=False)\n"
        "sys.exit('textual' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("wi", "plain,wizard"),
        ("sim le", "plain,leuze"),
        ("info /nowhere/t", "file,/nowhere/t"),
        ("/nowhere/tty --th", "plain,--theme"),
        ("profile apply /nowhere/tty leuze-triggered-r", "plain,leuze-triggered-read"),
    ],
)
def test_the_shell_completes(typed, offered):
    words = {"COMP_WORDS": f"rfidtui {typed}", "COMP_CWORD": str(len(typed.split()))}
    output = run_command(env=os.environ | words | {"_RFIDTUI_COMPLETE": "bash_complete"})
    assert output.stdout.split() == [offered]


def test_bash_takes_the_completion_script():
    script = f"""eval "$({COMMAND} completion bash)"
    COMP_WORDS=(rfidtui doc) COMP_CWORD=1; _rfidtui_completion {COMMAND}; echo $COMPREPLY"""
    assert subprocess.check_output(["bash", "-c", script], text=True) == "doctor\n"
