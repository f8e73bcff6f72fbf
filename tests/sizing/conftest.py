import pytest
from commands import ROOT

import fracture


@pytest.fixture(scope="session")
def plied():
    """A cured boron patch of plies on a small plate, linear and at draft."""
    stored = fracture.load_run(ROOT / "tests" / "fixtures" / "assessment-format-1" / "intact").case
    return stored.with_values({"patch.layup": "[0_4]", "patch.ply_thickness": 0.132})
