"""The time left."""

from types import SimpleNamespace

import pytest

from fracture.core.pace import Pace
from fracture.running.progress import RunProgress


@pytest.mark.parametrize(
    ("spent", "done", "text"),
    [
        (1, 0.5, ""),
        (60, 0, ""),
        (60, 1, ""),
        (2, 0.1, " (about 20 s left)"),
        (60, 0.99, " (about 5 s left)"),
        (60, 0.25, " (about 3 min left)"),
        (3600, 0.2, " (about 4.0 h left)"),
    ],
)
def test_only_long_work_tells_it(spent, done, text):
    assert Pace(iter([100, 100 + spent]).__next__).left(done) == text


def test_a_run_comes_on_steadily_and_leaves_time_for_its_error(paper):
    """Also one that is resumed at its stop, or that passes it."""

    def shares(*lengths):
        progress = RunProgress(paper)
        return [progress.done(SimpleNamespace(a=a, depth=6)) for a in lengths]

    first, *later, last, beyond = shares(10, 11, 20, 30, 30.1)
    assert 0 < first < later[0] < later[1] < last == beyond < 1
    assert shares(30, 30) == [first, first]
