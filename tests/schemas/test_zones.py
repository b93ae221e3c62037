import os
import shutil
import sys
from importlib.resources import files

import pytest

import goulot
from tests.support import run

PROBLEM = {"processing_times": [[1]], "start": "2027-07-11T06:00"}


def test_the_hosts_own_zones_are_not_used(tmp_path):
    (tmp_path / "Europe").mkdir()
    shutil.copy(files("tzdata") / "zoneinfo" / "Asia" / "Tokyo", tmp_path / "Europe" / "Paris")
    program = (
        f"import goulot; print(goulot.solve({PROBLEM | {'time_zone': 'Europe/Paris'}}).start_at)"
    )
    printed = run(sys.executable, "-c", program, env=os.environ | {"PYTHONTZPATH": str(tmp_path)})
    assert printed == "2027-07-11 06:00:00+02:00\n"


@pytest.mark.parametrize(
    ("name", "zone", "hours"),
    [
        ("Pacific Standard Time", "America/Los_Angeles", -7),
        ("GMT Standard Time", "Europe/London", 1),
    ],
)
def test_a_windows_name_is_its_iana_zone(name, zone, hours):
    schedule = goulot.solve(PROBLEM | {"time_zone": name})
    assert (schedule.time_zone, schedule.start_at.utcoffset().total_seconds()) == (
        zone,
        3600 * hours,
    )


def test_a_mistyped_windows_name_gets_a_windows_hint():
    with pytest.raises(goulot.InvalidInputError, match="did you mean 'Pacific Standard Time'"):
        goulot.solve(PROBLEM | {"time_zone": "Pacific Standart Time"})
