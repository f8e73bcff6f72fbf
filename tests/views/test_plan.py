import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
from viewing import ASKEW, EXAMPLES, SKIN, example

import fracture
from fracture.cli import execute
from fracture.core.errors import InputError
from fracture.presentation.plan.cracks import loose_area
from fracture.presentation.plan.sheet import plan_figure

CASES = Path(__file__).parents[2] / "cases"


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].texts]


def test_plan_needs_no_solver(tmp_path):
    """`view CASE` writes a picture without loading the mesher, the solver or VTK."""
    script = """if True:
        import sys
        from fracture.cli import execute
        assert execute(["view", *sys.argv[1:]]) == 0
        assert not {"gmsh", "meshing", "solvers", "skfem", "pyvista", "vtkmodules"} & {*sys.modules}
    """
    file = tmp_path / "plan.png"
    words = [f"{EXAMPLES}/fuselage.toml", "--set", "crack.a=20", "--save", file, "--json"]
    printed = subprocess.run(
        [sys.executable, "-c", script, *words], capture_output=True, check=True
    )
    assert json.loads(printed.stdout)["file"] == str(file)
    assert file.read_bytes().startswith(b"\x89PNG")


def test_plan_shows_what_was_typed():
    """The legend names each part, and the fibres lie at their angles from the load."""
    figure = plan_figure(example("patched", ASKEW))
    legend = "\n".join(legend_of(figure))
    for words in ("Stringer on the top", "web", "44 × 60", "taper of 8", "[0/90], turned by 20°"):
        assert words in legend
    assert all(words in legend for words in ("Hole", "40 MPa in bearing", "Disbond", "Clamped"))
    assert "symmetry" not in legend
    hatchings = [line.get_xydata() for line in figure.axes[0].lines if line.get_alpha()]
    along = np.array([points[2] - points[1] for points in hatchings])
    assert np.degrees(np.arctan2(-along[:, 0], along[:, 1])) % 180 == pytest.approx([20, 110])


def test_heated_disc_is_drawn_about_the_patch():
    cure = {"load.local_cure": {"radius": 90, "rise": 100}, "patch.offset": 6}
    figure = plan_figure(fracture.load_case(CASES / "skin-repair.toml", cure))
    assert "Heated in the cure, radius 90 mm" in legend_of(figure)
    radii = [abs(line.get_xydata() @ [1, 1j] - 6) for line in figure.axes[0].lines]
    assert sum(np.allclose(each, 90) for each in radii) == 1


def test_small_cracks_in_a_large_panel_are_legible():
    """Each of eight 2 mm cracks fills much of a close-up, where its tips' names do not overlap."""
    places = np.random.default_rng(3).permutation(8)[:, None] * [20, 3] - 70
    cracks = [{"type": "centre", "a": 1, "x": int(x), "y": int(y)} for x, y in places]
    values = {"plate.width": 1000, "plate.length": 1000, "crack": None, "cracks": cracks}
    figure = plan_figure(example("bare", SKIN | values | {"growth.stop_at": 3}))
    figure.draw_without_rendering()
    for k, (axes, (x, y)) in enumerate(zip(figure.axes[1:9], places, strict=True)):
        assert np.mean([axes.get_xlim(), axes.get_ylim()], axis=1) == pytest.approx([x, y])
        assert np.ptp(axes.get_xlim()) < 4
        assert [t.get_text() for t in axes.texts] == [f"Tip {2 * k + n}: 1 mm" for n in (0, 1)]
        assert axes.texts[0].xy[0] > x > axes.texts[1].xy[0]
    boxes = [
        text.get_window_extent() for axes in figure.axes for text in axes.texts if text.get_text()
    ]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_disbond_is_drawn_about_a_slanted_crack():
    """Its ellipse has the crack as one axis."""
    disbond = {"shape": "ellipse", "half_height": 3}
    area = loose_area(example("slant", {"adhesive.disbond": disbond}), None)
    assert area.area == pytest.approx(np.pi * 8 * 3, rel=1e-3)
    x, y = np.transpose(area.exterior.coords)
    assert [(x + y).max(), (x - y).max()] == pytest.approx(np.sqrt(2) * np.array([8, 3]), rel=1e-3)


def test_plan_of_a_run_shows_the_growth(patched, tmp_path):
    """A run's plan has each tip's growth, and is written in every format without OpenGL."""
    figure = plan_figure(patched.case, patched.step_at(a=12))
    assert [t.get_text() for t in figure.axes[-2].texts] == [f"Tip {k}: 10 → 12 mm" for k in (0, 1)]
    assert "Plane of symmetry" in legend_of(figure)
    assert patched.show(scene="plan", save=tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    page = fracture.view(patched.out, scene="Plan", a=11, save=tmp_path / "a.html").read_text(
        "utf-8"
    )
    assert "Tip 0: 10 → 11 mm" in page
    ElementTree.fromstring(page[page.index("<svg") : page.index("</body>")])


def test_notebook_gets_the_plan(monkeypatch):
    """Under a Jupyter kernel, a case's plan is the cell's output."""
    shown = []
    display = SimpleNamespace(display=lambda bundle, raw: shown.append(bundle))
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=1), display=display)
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    fracture.view(example("hole-corner"))
    assert shown[0]["image/png"].startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scene": "stress"}, 'scene = "stress": this needs a run'),
        ({"a": 12}, "a = 12: this needs a run"),
        ({"save": "plan.vtu"}, ".png, .svg, .pdf, .html"),
    ],
)
def test_a_case_has_only_its_plan(options, words):
    """What a plan cannot show is refused with the way out."""
    with pytest.raises(InputError, match=words):
        fracture.view(f"{EXAMPLES}/fastener.toml", **options)


def test_set_needs_a_case(patched, capsys):
    """--set is not silently ignored for a stored run."""
    assert execute(["view", str(patched.out), "--set", "crack.a=3"]) == 2
    assert "--set changes a case file" in capsys.readouterr().err
