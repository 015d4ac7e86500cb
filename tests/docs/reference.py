"""Makes the tables of each family's page from the code. `python -m tests.docs.reference`."""

import re
from pathlib import Path

from rfidtui.core.registers import Access
from rfidtui.readers.registry import all_devices

DOCS = Path(__file__).parents[2] / "docs"
TABLES = re.compile(r"(?<=<!-- tables -->\n).*(?=<!-- /tables -->)", re.DOTALL)


def families():
    found = {}
    for device in all_devices():
        found.setdefault(device.family, []).append(device)
    return found


def page(family):
    return DOCS / f"{family}.md"


def table(header, rows):
    def line(cells):
        escaped = (c if c.startswith("`") else c.replace("<", "&lt;") for c in cells)
        return "| " + " | ".join(cell.replace("|", "\\|") for cell in escaped) + " |\n"

    return line(header) + "|" + "---|" * len(header) + "\n" + "".join(map(line, rows))


def operation_row(operation, devices):
    def where(fact):
        names = [d.name for d in devices if getattr(d.operations[operation.code], fact)]
        return "" if len(names) == len(devices) else names and f" on {', '.join(names)}"

    notes = [operation.note, "Keeps running." if operation.standing else ""]
    for fact, text in (("assumed", "**Assumed**"), ("unavailable", "Unavailable")):
        if (places := where(fact)) != []:
            notes.append(f"{text}{places}.")
    text = " ".join(filter(None, notes))
    return f"`{operation.syntax}`", operation.summary, str(operation.risk), text


def register_rows(register):
    marks = [register.scope, register.access is not Access.READ_WRITE and register.access]
    about = ", ".join(filter(None, [*marks, register.assumed and "**assumed**"]))
    for index, field in enumerate(register.fields):
        known = register.factory is not None and not register.secret
        factory = field.show(field.get(register.factory)) if known else ""
        takes = "" if register.access is Access.READ_ONLY else field.allowed
        first = (f"`{register.name}`", about) if index == 0 else ("", "")
        yield *first, f"`{field.name}`", takes, factory if len(factory) < 40 else "", field.help


def tables(devices):
    operations = [operation_row(operation, devices) for operation in devices[0].operations]
    registers = {register.name: register for d in reversed(devices) for register in d.registers}
    rows = [row for register in registers.values() for row in register_rows(register)]
    return (
        "\n## Operations\n\nThe risk is the worst case; "
        "the arguments, the head and the reader's mode can lower it.\n\n"
        + table(("Console line", "Does", "Risk", "Notes"), operations)
        + "\n## Registers\n\n"
        + table(("Register", "Kind", "Setting", "Takes", "Factory", "Meaning"), rows)
        + "\n"
    )


if __name__ == "__main__":
    for family, devices in families().items():
        text = page(family).read_text("utf-8")
        match = TABLES.search(text)
        page(family).write_text(
            text[: match.start()] + tables(devices) + text[match.end() :], "utf-8"
        )
