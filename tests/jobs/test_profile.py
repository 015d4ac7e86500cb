import pytest

from rfidtui.core.errors import InputError, RfidError
from rfidtui.core.frames import Role
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.files import shipped_folder
from rfidtui.jobs.profile import LARGEST, parse_profile, read_profile
from rfidtui.jobs.profile_check import check_profile
from rfidtui.jobs.profile_compare import compare_profile, plan_profile, verdict
from rfidtui.jobs.profile_library import find_profile, own_folder, save_path
from rfidtui.jobs.profile_save import save_profile
from rfidtui.readers.registry import DEVICE_NAMES, all_devices

CLEAN = """format = 1
name = "Förderer 3"
device = "identcontrol"

[registers]
multiplex = "off"

[channel.1]
transmit-power = "eco"
TA = 3
"""
LEUZE = 'format = 1\ndevice = "leuze"\n[registers]\n'
SHIPPED = sorted(path.stem for path in shipped_folder("profiles").glob("*.toml"))

SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "letter case": CLEAN.upper().replace("FÖRDERER", "Förderer"),
    "stray spaces": CLEAN.replace("\n", " \xa0\n  ").replace('"eco"', '" eco "'),
    "semicolons": CLEAN.replace("3\n", "3; three\n").replace('"off"', '"off";'),
    "title": f"Settings of line 3\n\n{CLEAN}",
    "no quotes": CLEAN.replace('"', ""),
    "curly quotes": CLEAN.replace('"eco"', "\u201ceco\u201d"),
    "true and false": CLEAN.replace('"off"', "false"),
}


def settings(profile):
    return [(w.channel, w.name, str(w.value).strip().lower()) for w in profile.wishes]


def apply(bench, profile):
    plan = bench.call(lambda driver: plan_profile(driver, profile))
    bench.call(lambda driver: apply_plan(driver, plan, bench.journal), plan.risk)
    return plan


def differences(bench, profile):
    return [row for row in bench.call(lambda d: compare_profile(d, profile)) if row.reader]


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, form):
    content = SAVED[form]
    (path := tmp_path / "p.toml").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    profile = read_profile(path)
    check_profile(profile)
    assert (profile.name, profile.device.name) == ("Förderer 3", "identcontrol")
    assert settings(profile) == settings(parse_profile(CLEAN, "p"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("transmit-power", "transmit-pwr"), "line 9: .*Did you mean transmit-power"),
        (CLEAN.replace('"eco"', '"ecco"'), "line 9: .*Did you mean eco"),
        (CLEAN.replace("TA = 3", "TA = 300"), "line 10: .*cannot be 300"),
        (CLEAN.replace("format = 1", "format = 2\nnovel = [1]"), "line 1: .*newer"),
        (CLEAN.replace("format = 1\n", ""), "does not say its format"),
        (CLEAN.replace('"identcontrol"', '"identcontrl"'), "line 3: .*Did you mean identcontrol"),
        (CLEAN.replace("[registers]", "[register]"), "line 6: .*Did you mean registers"),
        (CLEAN.replace("channel.1", "channel.5"), "line 9: .*cannot stand"),
        (CLEAN.replace("[channel.1]\n", ""), "line 8: .*a head's setting"),
        (CLEAN + "ta = 4\n", "line 11: .*twice"),
        (CLEAN + 'PT = "min"\n', "line 11: .*contradicts line 9"),
        (CLEAN + "uid-filter = 1.23E+45\n", "line 11: .*spreadsheet"),
        (CLEAN + "uid-filter = 0x1234\n", "line 11: .*in quotes"),
        (CLEAN + 'password = "12345678"\n', "line 11: .*never holds a password"),
        (CLEAN + 'key = "FFFFFFFFFFFF"\n', "line 11: .*never holds a password or key"),
        (CLEAN + "control = 0\n", "line 11: .*belongs to a tag"),
        pytest.param(CLEAN + "a." * 400_000 + "a = 1\n", "line 11: .*too long", id="endless key"),
        pytest.param(CLEAN + '"#".' + "a." * 400_000 + "a = 1", "line 11: .*too long", id="with #"),
        (CLEAN + "half a line\n", "line 11: "),
        (LEUZE + 'multi-tag = "on"\ntrigger-mode = "level"\n', "lines 4, 5: .*conflict"),
    ],
)
def test_a_fault_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        check_profile(parse_profile(text, "p.toml"))


def test_a_file_over_the_limit_is_refused(tmp_path):
    (path := tmp_path / "p.toml").write_text(CLEAN.ljust(LARGEST + 1))
    with pytest.raises(InputError, match="larger than 1 MB"):
        read_profile(path)


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean leuze-factory"):
        find_profile("leuze-factry")


def test_a_folder_is_called_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line3").mkdir()
    with pytest.raises(InputError, match="Cannot read line3"):
        find_profile("./line3")


def test_a_name_finds_what_was_last_saved_under_it(connect):
    for device, name in (("leuze", "Line 3.1"), ("iph350", "line-3.1")):
        connect(device).call(lambda driver, name=name: save_profile(driver, save_path(name)))
        assert find_profile(name).device.name == device
    assert [path.name for path in own_folder().iterdir()] == ["Line 3.1.toml"]


def test_saving_keeps_a_copy_of_the_file_that_was_there(connect, tmp_path):
    bench = connect("identcontrol")
    (path := tmp_path / "p.toml").write_bytes(SAVED["UTF-16"])
    saved = bench.call(lambda driver: save_profile(driver, path))
    assert saved.kept.read_bytes() == SAVED["UTF-16"] != path.read_bytes()
    assert str(saved.kept) in saved.lines[1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_newer_profile_is_not_saved_over(connect, tmp_path, encoding):
    (path := tmp_path / "p.toml").write_text("# Line 3\nformat = 2\n", encoding)
    with pytest.raises(InputError, match="newer"):
        connect("leuze").call(lambda driver: save_profile(driver, path))
    assert path.read_text(encoding) == "# Line 3\nformat = 2\n"


def test_every_family_has_shipped_profiles():
    families = {find_profile(name).device.family for name in SHIPPED}
    assert families == {device.family for device in all_devices()}


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_profile_applies_to_its_simulator(connect, name):
    profile = find_profile(name)
    assert profile.description
    assert profile.wishes
    bench = connect(profile.device.name)
    apply(bench, profile)
    assert differences(bench, profile) == []


@pytest.mark.parametrize("device", DEVICE_NAMES)
def test_a_saved_profile_is_valid_and_applying_it_writes_nothing(connect, tmp_path, device):
    bench, path = connect(device), tmp_path / "saved.toml"
    saved = bench.call(lambda driver: save_profile(driver, path))
    profile = read_profile(path)
    assert len(profile.wishes) == saved.count
    assert saved.count or saved.left_out
    assert apply(bench, profile).changes == ()


def test_a_key_is_left_out_of_a_saved_profile(connect, tmp_path):
    bench, path = connect("identcontrol", "iqh1,iqh2"), tmp_path / "saved.toml"
    saved = bench.call(lambda driver: save_profile(driver, path))
    assert "never holds a key" in " ".join(saved.left_out)
    assert "FFFFFF" not in path.read_text().upper()


def test_a_leuze_clone_writes_the_differing_span_at_once(connect, tmp_path):
    source, clone, path = connect("leuze"), connect("leuze"), tmp_path / "saved.toml"
    apply(source, find_profile("leuze-multi-tag"))
    source.call(lambda driver: save_profile(driver, path))
    changed = [i for i, byte in enumerate(source.sim.settings) if byte != clone.sim.settings[i]]
    span = source.sim.settings[changed[0] : changed[-1] + 1]
    apply(clone, read_profile(path))
    (write,) = (f.raw for f in clone.frames(Role.REQUEST) if f.operation == "C")
    assert write == f"\x02C{changed[0]:02X}{span.hex().upper()}\r\n".encode()
    assert clone.sim.settings == source.sim.settings


def test_a_failed_apply_puts_the_old_values_back(connect):
    bench = connect("identcontrol", timeout=0.02)
    profile = parse_profile(CLEAN.replace("eco", "min"), "p")
    before = differences(bench, profile)
    bench.wire.on_request = lambda data: [] if data.startswith(b"WP1QTA") else [data]
    with pytest.raises(RfidError, match="old values are back"):
        apply(bench, profile)
    assert len(before) == 2
    assert differences(bench, profile) == before


def test_a_profile_for_a_head_that_is_not_there_names_the_line(connect):
    bench, profile = connect("identcontrol"), parse_profile(CLEAN, "p")
    with pytest.raises(InputError, match=r"line 9: Channel 2 \(IPH.* has no register"):
        apply(bench, profile.for_channel(2))
    with pytest.raises(InputError, match="None of it was used"):
        apply(connect("leuze"), profile)


def test_what_the_reader_cannot_report_is_not_called_a_match(connect):
    bench, profile = connect("iph350"), find_profile("iph350-factory")
    rows = bench.call(lambda driver: compare_profile(driver, profile))
    assert "Not compared" in verdict(profile, rows)
    assert "matches" not in verdict(profile, rows)
