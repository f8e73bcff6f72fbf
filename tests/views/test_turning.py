"""What is shown of a crack that is slanted, or has turned."""

import csv
import io
from dataclasses import replace

import meshio
import numpy as np
import pytest
import pyvista as pv
import shapely
from viewing import example

from fracture.crack.plan_path import PlanPath, as_pairs
from fracture.presentation import spectrum_notes
from fracture.presentation.cut import Cut
from fracture.presentation.layers import disc
from fracture.presentation.plan.sheet import plan_figure
from fracture.presentation.summary import run_rows, sif_lines
from fracture.reports.of_run import run_document
from fracture.reports.of_sweep import sweep_document
from fracture.runs.derived import history_table, write_fronts
from fracture.runs.results import StressIntensity
from fracture.sweeps import Member, Sweep, table
from fracture.views import view
from fracture.views.rendering import scene_of
from fracture.views.request import Request
from fracture.views.scene import CLOSE_UP
from fracture.views.solids import crack_faces, solids_of


def scene(run, name, colour=None, tip=None):
    return scene_of(Request.checked(run, name, colour, None, None, None, tip), moving=False)


def from_path(tip, points):
    return shapely.distance(shapely.LineString(tip.path), shapely.points(points[:, :2]))


def test_crack_is_drawn_on_its_path(turned):
    """Its faces lie on each tip's path and its image's, with the area of length times thickness."""
    faces = crack_faces(turned.case, turned.steps[-1])
    assert faces.area == pytest.approx(2 * 7 * 2, rel=0.01)
    assert np.min([from_path(tip, faces.points) for tip in turned.tips], axis=0).max() < 1e-3


def test_a_tip_that_turns_back_is_drawn(turned):
    """A tip that starts towards -x has its face and its front, wherever it goes from there."""
    tip, back = turned.tips[1], PlanPath(40 + 0j, np.exp(1.7j)).to_knot(5, 0).to_knot(5, -1)
    front = np.column_stack([as_pairs(back.at(np.full(len(tip.front), 7))), tip.front[:, 2]])
    step = replace(turned.steps[-1], tips=(replace(tip, a=7, front=front, _path=back),))
    assert crack_faces(turned.case, step).area == pytest.approx(7 * 2)


def test_plate_is_cut_along_the_path(turned):
    """Beyond the cut lies half the plate, less the area between the cut and y = 0."""
    far = Cut.through(turned.case, 0, turned.steps[-1]).far_side(turned.case)
    ((_, solid),) = solids_of(turned.case, far)
    x, y = turned.tips[0].path.T
    under = 2 * (np.trapezoid(y, x) - x[-1] * y[-1])
    assert abs(solid.volume) == pytest.approx(2 * (80 * 60 - under), rel=1e-6)


def test_section_measures_along_the_crack():
    """A slanted crack across a disc about its centre lies in it for the disc's diameter."""
    cut = Cut.through(example("slant"), 0, None)
    assert cut.spans(disc(0, 0, 5)) == [pytest.approx((-5, 5), rel=1e-3)]


@pytest.mark.parametrize("tip", [0, 1])
def test_close_up_follows_the_path(turned, tip):
    """Every front is in it, coloured by its mode, and the ruler reads lengths along the path."""
    shown, line = scene(turned, "fronts", "K_II", tip), shapely.LineString(turned.tips[tip].path)
    fronts = [p.mesh for p in shown.pieces if p.panel == CLOSE_UP and p.colour is None]
    pixel, first = shown.cameras[CLOSE_UP].pixel, turned.steps[0].tips[tip]
    assert all(from_path(turned.tips[tip], front.points).max() < 3 * pixel for front in fronts)
    assert fronts[0].get_data_range("value") == pytest.approx((first.K_II.min(), first.K_II.max()))
    marks = [m for m in shown.labels if m.align == (0.5, 1) and m.text in ("5", "6", "7")]
    lengths = [line.project(shapely.Point(mark.point[:2])) for mark in marks]
    assert lengths == pytest.approx([5, 6, 7], abs=3 * pixel)


def test_stress_close_up_shows_the_cracks_face(turned):
    """The mesh has the turned crack, and the block is cut on it: no stress crosses that face."""
    shown = scene(turned, "stress", "yy")
    (block,) = (p.mesh for p in shown.pieces if p.panel == CLOSE_UP and p.colour is None)
    tip = turned.tips[turned.governing_tip]
    along = shapely.line_locate_point(shapely.LineString(tip.path), shapely.points(block.points))
    face = (from_path(tip, block.points) < 0.02) & (along > 5.5) & (along < 6.3)
    assert face.sum() > 5
    assert np.median(abs(block["value"][face])) < 0.2 * block["value"].max()


def test_files_hold_the_modes_and_the_path(turned, tmp_path):
    """Both ParaView files and the history have the tips' own modes, and the history their ends."""
    tip = turned.tips[0]
    write_fronts(turned, tmp_path / "stored.vtu")
    stored = meshio.read(tmp_path / "stored.vtu").point_data
    assert stored["K_III"][-len(tip.front) :] == pytest.approx(tip.K_III)
    lines = pv.read(view(turned, save=tmp_path / "fronts.vtu"))
    start = lines["K_II"][lines["cycles"] == 0].reshape(2, -1)
    assert start[0] == pytest.approx(-start[1]) and start[0].min() > 1
    *_, last = csv.DictReader(io.StringIO(history_table(turned)))
    assert [float(last[f"{axis} [mm]"]) for axis in "xy"] == pytest.approx(tip.path[-1])
    assert tip.K_I.min() < float(last["K_I [MPa*m^0.5]"]) < tip.K_I.max()


def test_text_tells_of_modes_only_where_a_tip_slides(turned, arrested):
    """A symmetric case has no word of modes or paths; a turned one has both, and the error."""
    for run, turns in ((turned, True), (arrested("bare"), False)):
        tip = run.steps[0].tips[0]
        fields = {"front": tip.front, "J": tip.J, "K": tip.K, "K_rms": tip.K_rms, "warnings": ()}
        sif = StressIntensity(**fields, K_error=0.01, domain_spread=0, tips=run.steps[0].tips)
        text = str(run_rows(run))
        assert [word in text for word in ("K_III", "mm in the path", "kink")] == [turns] * 3
        assert [word in sif_lines(run.case, sif)[0] for word in ("K_II", "y [")] == [turns] * 2
        assert ("K_II" in history_table(run)) == turns


def test_reports_and_sweeps_show_the_turn(turned, monkeypatch):
    """The crack ends across the load, so that it has turned back by about its starting angle."""
    monkeypatch.setattr("fracture.views.rendering.render", lambda *_: b"3D")
    monkeypatch.setattr("fracture.core.figures.png", lambda _: b"2D")
    monkeypatch.setattr("fracture.reports.of_sweep.png", lambda _: b"2D")
    document = run_document(turned)
    path = dict(zip(document.tables[-1].columns, zip(*document.tables[-1].rows), strict=True))
    assert float(path["Heading"][0]) == 140 and abs(float(path["Heading"][-1])) > 170
    assert "greatest hoop stress" in " ".join(document.assumptions)
    member = Member(parameters={"load.shear_stress": 0}, run=turned, error=None)
    sweep = Sweep(keys=("load.shear_stress",), members=(member,), out=None)
    lives = sweep_document(sweep).conclusions
    row = dict(zip(lives.columns, lives.rows[0], strict=True))
    assert float(row["Turn [deg]"]) == pytest.approx(40, abs=10)
    assert "load.shear_stress [MPa]" in table.sweep_lines(sweep)[0]


@pytest.mark.parametrize("stress", [30, -30])
def test_plan_shows_the_slant_and_the_shear(stress):
    """The crack lies at its angle, and a positive shear pulls the edge at +y towards +x."""
    figure = plan_figure(example("slant", {"load.shear_stress": stress}))
    names = [text.get_text() for text in figure.legends[0].texts]
    colour = (
        figure.legends[0].legend_handles[names.index(f"Shear stress, {stress} MPa")].get_color()
    )
    lines = figure.axes[0].lines
    arrows = np.array([line.get_xydata() for line in lines if line.get_color() == colour])
    middles, ways = arrows.mean(axis=1), arrows[:, 1] - arrows[:, 0]
    assert len(arrows) >= 8 and (stress * (middles[:, ::-1] * ways).sum(axis=1) > 0).all()
    tips = [line.get_xydata()[-1] for line in lines if line.get_zorder() == 7]
    assert np.ravel(tips) == pytest.approx(8 / np.sqrt(2) * np.array([1, 1, -1, -1]))


def test_spectrum_in_shear_is_named(tmp_path):
    """Where only shear loads the plate, a spectrum's extremes are said to be of that."""
    (tmp_path / "s.txt").write_text("0\n1\n0.2\n0.5\n")
    load = {
        "shear_stress": 40,
        "max_stress": 0,
        "grips": "free",
        "spectrum": str(tmp_path / "s.txt"),
    }
    ((_, text),) = spectrum_notes.rows(example("slant", {"load": load}))
    assert "highest shear stress 40 MPa" in text
