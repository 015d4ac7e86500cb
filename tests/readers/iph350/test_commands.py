"""The installed command against `rfidtui sim`, each in its own process."""

import json

from tests.support import run_command


def test_a_session_at_the_command_line(serve):
    port = serve("iph350", "--hold", "--unpaced")

    def run(command, *args):
        done = run_command(command, port, "-d", "iph350", "--json", *args)
        assert done.returncode == 0, done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    assert run("watch", "--count", 1)[0]["uid"] == "1A2B3C4D"
    run("set", "baud-rate=2400", "--yes")
    run("write", "-b", 2400, "--address", 3, "0203", "--yes")
    assert run("send", "-b", 2400, "4400S0304", "1000")[0]["data"] == "50616C0203742030"
    assert run("get", "byte-timeout")[0]["raw"] is None
