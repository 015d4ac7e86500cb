"""Each shipped profile applies over every wire form of its family."""

from pathlib import Path

import pytest

from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.profile import read_profile
from rfidtui.jobs.profile_compare import plan_profile
from tests.readers.identcontrol.support import IPT, WIRE_FORMS

PROFILES = Path(__file__).parents[3] / "profiles"
CASES = [
    pytest.param(device, path, id=f"{device}-{path.stem}")
    for family, devices in (("identcontrol", WIRE_FORMS), ("ipt", [IPT]))
    for path in sorted(PROFILES.glob(f"{family}-*.toml"))
    for device in devices
]


@pytest.mark.parametrize(("device", "path"), CASES)
def test_a_shipped_profile_applies(connect, device, path):
    bench, profile = connect(device), read_profile(path)
    plan = bench.call(lambda driver: plan_profile(driver, profile))
    assert plan.changes
    bench.call(lambda driver: apply_plan(driver, plan, bench.journal), plan.risk)
    again = bench.call(lambda driver: plan_profile(driver, profile))
    assert [change for change in again.changes if change.register.readable] == []
