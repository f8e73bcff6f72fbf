"""A measured path, and the lengths and fronts of a crack that has turned."""

import json

import numpy as np
import pytest
import shapely
from viewing import turned  # noqa: F401

from fracture.comparison import compare
from fracture.comparison.result import comparison_lines
from fracture.core.errors import InputError


@pytest.fixture
def run(turned):  # noqa: F811
    return turned


def write(folder, header, rows, name="t.csv"):
    np.savetxt(folder / name, rows, "%.9f", ",", header=header, comments="")
    return folder / name


def beside(tip, lengths, offset=0.0):
    """Points (x, y) to the left of a path, which goes straight on past its end."""
    path = np.vstack([tip.path, tip.path[-1] + 1e4 * (tip.path[-1] - tip.path[-2])])
    here, on = (
        shapely.get_coordinates(shapely.LineString(path).interpolate(np.add(lengths, more)))
        for more in (0, 1e-6)
    )
    return here + offset * 1e6 * (on - here) @ [[0, 1], [-1, 0]]


def test_known_distances(run, tmp_path):
    """Points set off from both tips' paths, in inches, are found at those signed distances."""
    rows = [*beside(run.tips[0], [5.5, 6, 6.9], 0.1), *beside(run.tips[1], [6.5], -0.2)]
    result = compare(run, path=write(tmp_path, "x (in),y (in)", np.divide(rows, 25.4)))
    path = json.loads(json.dumps(result.to_dict()))["path"]
    assert [each["mean_offset"] for each in path["tips"]] == pytest.approx([0.1, -0.2], abs=1e-3)
    assert [each["a"] for each in path["points"]] == pytest.approx([5.5, 6, 6.9, 6.5], abs=2e-3)
    assert (result.path_distance, path["largest_distance"]) == pytest.approx((0.125, 0.2), abs=1e-3)
    assert result.warnings == run.warnings and len(result.figure().axes) == 2
    assert "0.200 mm to the right" in "".join(comparison_lines(result, "plot.png"))


def test_only_the_growth_counts(run, tmp_path):
    """Points on the starting crack do not flatter the mean, and those past the end are named."""
    tip = run.tips[0]
    rows = [*beside(tip, [1, 2, 3]), *beside(tip, [6], 0.1), *beside(tip, [9])]
    result = compare(run, path=write(tmp_path, "x,y", rows))
    assert result.path_distance == pytest.approx(0.1, abs=1e-3)
    (warning,) = result.warnings[len(run.warnings) :]
    assert "line 6" in warning and "2 mm beyond the end" in warning


@pytest.mark.parametrize(
    ("header", "change", "named"),
    [
        ("x,y", lambda xy: xy / 25.4, "in inches"),
        ("x,y", lambda xy: xy + [40, 0], "from the origin of tip 0"),
        ("x,y", lambda xy: xy * [1, -1], "y reversed"),
        ("y,x", lambda xy: xy, "exchanged"),
        ("x (in),y", lambda xy: xy, "y has no unit"),
    ],
)
def test_other_axes_are_pointed_out(run, tmp_path, header, change, named):
    """A path in other axes or units is refused or warned of, with the likely cause."""
    file = write(tmp_path, header, change(beside(run.tips[0], [5.5, 6, 6.5])))
    try:
        said = " ".join(compare(run, path=file).warnings)
    except InputError as error:
        said = str(error)
    assert named in said


def test_lengths_and_fronts_are_along_the_path(run, tmp_path):
    """The run's own, measured along its drawn path, match it; lengths along x get a warning."""
    line = shapely.LineString(run.tips[0].path)

    def along(points):
        return shapely.line_locate_point(line, shapely.points(points[..., :2]))

    cycles, fronts = zip(*((step.cycles, step.front) for step in run.history), strict=True)
    bottom, mark = np.array(fronts)[:, 0], run.front_at(a=6.2)
    a_n = write(tmp_path, "cycles,a_bottom", np.transpose([cycles, along(bottom)]))
    marks = write(tmp_path, "a,z", np.transpose([along(mark), mark[:, 2]]), "f.csv")
    result = compare(run, a_n=a_n, fronts=marks, tip=0)
    assert result.life_ratio == pytest.approx(1, abs=1e-3) and result.front_error < 1e-3
    a_n = write(tmp_path, "cycles,a_bottom", np.transpose([cycles, bottom[:, 0] + 40]))
    assert "extent along x" in compare(run, a_n=a_n).warnings[-1]
