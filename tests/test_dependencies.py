import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from tests.support import ROOT


def by_name(lines):
    return {each.name: each.specifier for each in map(Requirement, lines)}


@pytest.mark.parametrize("name", ["numba", "psycopg"])
def test_a_library_whose_internals_are_used_stays_within_its_tested_series(name):
    """`pip install .` does not read the constraints."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    allowed = by_name(project["dependencies"])[name]
    (pin,) = by_name((ROOT / "constraints.txt").read_text().splitlines())[name]
    tested = Version(pin.version)
    assert tested in allowed
    assert f"{tested.major}.{tested.minor + 1}" not in allowed
