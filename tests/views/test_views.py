import json
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import meshio
import numpy as np
import pytest
import pyvista as pv
from PIL import Image

from fracture.cli import execute
from fracture.core.errors import AnalysisError, InputError
from fracture.runs.path import CrackPath
from fracture.views import view
from fracture.views.rendering import scene_of
from fracture.views.request import Request
from fracture.views.scene import CLOSE_UP, VIEW_ANGLES, panel_pixels
from fracture.views.solids import crack_faces, solids_of
from solvers import Cells

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="X and EGL are Linux's")

AWKWARD = {
    "crack.count": 1,
    "patch.sides": 2,
    "patch.taper": 15,
    "patch.offset": 4,
    "adhesive.disbond": {"shape": "ellipse", "half_height": 5},
}


def test_png_shows_fronts_with_no_display(patched, tmp_path, capsys):
    """`view --save` writes a picture whose close-up has strongly coloured lines."""
    file = tmp_path / "Fronts.PNG"
    assert execute(["view", str(patched.out), "--save", str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["file"] == str(file)
    pixels = np.asarray(Image.open(file).convert("RGB"), int)
    assert (np.ptp(pixels[620:730], axis=2) > 150).sum() > 3000


def test_gif_has_a_frame_for_each_front(patched, tmp_path):
    """A GIF runs through the fronts up to the one asked for."""
    file = patched.show(scene="mesh", a=10.4, save=tmp_path / "growth.gif")
    request = Request.checked(patched, "mesh", None, 10.4, None, None)
    assert Image.open(file).n_frames == len(request.steps(moving=True)) > 2


def test_html_works_offline_with_its_slider(patched, tmp_path, browser):
    """In a browser, the slider hides the later fronts and changes the caption."""
    file = view(patched, save=tmp_path / "view.html")
    assert not re.search(r"""(src|href)\W{1,4}https?:""", file.read_text("utf-8"))
    hidden, caption = browser(
        file,
        """if (!document.querySelector(".panel span")) return;
        const shown = () => global.renderWindow.getRenderers().flatMap((r) => r.getActors())
          .filter((actor) => actor.getVisibility()).length;
        const slider = document.getElementById("frame"), before = shown();
        slider.value = 0;
        slider.dispatchEvent(new Event("input"));
        return [before - shown(), document.getElementById("caption").innerText];""",
    )
    assert hidden == 2 * (len(CrackPath(patched).spaced_steps()) - 1)  # in both panels
    assert caption.startswith("0 cycles: 10.00 mm")


def test_notebook_gets_the_page(patched, monkeypatch):
    """Under a Jupyter kernel, the view is displayed in the cell and needs no display."""
    shown = []
    display = SimpleNamespace(display=lambda bundle, raw: shown.append(bundle))
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=1), display=display)
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    patched.show(cycles=0)
    assert "OfflineLocalView" in shown[0]["text/html"]


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="Xvfb is not installed")
def test_window_follows_the_keys(patched):
    """A real window opens, and the left arrow goes back a front."""
    script = """if True:
        import sys, pyvista as pv, fracture
        real = pv.Plotter.show
        def show(plotter):
            real(plotter, interactive_update=True, auto_close=False)
            plotter.iren.interactor.SetKeySym("Left")
            plotter.iren.interactor.InvokeEvent("KeyPressEvent")
            print(plotter.render_window.GetClassName())
            print([a.input for a in plotter.renderers[0].actors.values() if hasattr(a, "input")])
        pv.Plotter.show = show
        fracture.load_run(sys.argv[1]).show()
    """
    # Left to itself, Xvfb restarts after VTK's first probe, and may miss the window's connection.
    server = ["xvfb-run", "-a", "-s", "-screen 0 1600x1200x24 -noreset"]
    command = [*server, sys.executable, "-c", script, patched.out]
    printed = subprocess.run(command, capture_output=True, text=True, timeout=180).stdout
    assert "vtkXOpenGLRenderWindow" in printed
    assert f"{CrackPath(patched).spaced_steps()[-2].a:.2f} mm on the bottom face" in printed


@linux_only
def test_window_without_display_says_what_to_do(patched, capsys):
    """With no display, `view` points to --save."""
    assert execute(["view", str(patched.out)]) == 2
    assert "--save" in capsys.readouterr().err


@linux_only
def test_missing_egl_names_the_packages(patched, tmp_path, no_opengl):
    """With no OpenGL the caller survives, learns what to install, and keeps its old file."""
    file = tmp_path / "old.png"
    file.write_bytes(b"old")
    with pytest.raises(AnalysisError, match="libegl1 libegl-mesa0 libgl1-mesa-dri"):
        view(patched, save=file)
    assert file.read_bytes() == b"old"


def test_fronts_vtu_holds_both_tips(patched, tmp_path):
    """meshio reads back the fronts of both tips, with the run's K and cycles."""
    lines = meshio.read(view(patched, save=tmp_path / "fronts.vtu"))
    last = lines.point_data["cycles"] == patched.cycles
    assert lines.points[last] == pytest.approx(
        np.vstack([patched.front, patched.front * [-1, 1, 1]])
    )
    assert lines.point_data["K_max"][last] == pytest.approx(np.tile(patched.steps[-1].K_max, 2))


def test_pvd_keeps_every_step_through_breakthrough(broken_through, tmp_path):
    """A PVD has a time of its own for each solved step, and each mesh fills the whole plate."""
    reader = pv.get_reader(view(broken_through, scene="mesh", save=tmp_path / "a & b.pvd"))
    steps, plate = broken_through.steps, broken_through.case.plate
    assert steps[0].depth < steps[-1].depth == plate.thickness
    assert reader.time_values == pytest.approx([step.cycles for step in steps], rel=1e-5)
    for time in reader.time_values:
        reader.set_active_time_value(time)
        grid = reader.read()[0]
        bricks = grid.cells_dict[pv.CellType.QUADRATIC_HEXAHEDRON]
        volume = abs(Cells(np.array(grid.points, float), (bricks,)).volume).sum()
        assert volume == pytest.approx(plate.width * plate.length * plate.thickness, rel=1e-4)


def test_stress_vtu_matches_a_bar_far_from_the_crack(arrested, tmp_path):
    """Far from a crack, stress is that of tension and bending, on both sides of each mirror."""
    values = {"load.bending_stress": 20, "load.grips": "free", "analysis.accuracy": "standard"}
    run = arrested("bare", values | {"plate.length": 400})
    grid = pv.read(view(run, scene="stress", save=tmp_path / "stress.vtu"))
    x, y, z = grid.points.T
    far, t = abs(y) > 150, run.case.plate.thickness
    expected = run.case.load.max_stress + 20 * (2 * z[far] / t - 1)
    assert grid["stress_yy"][far] == pytest.approx(expected, abs=1.0)
    assert grid["von_mises"][far] == pytest.approx(expected, abs=1.0)
    assert (np.sign(grid["displacement"][far, 1]) == np.sign(y[far])).all()
    corners = [grid.find_closest_point((12 * i, 4 * j, 0)) for i in (1, -1) for j in (1, -1)]
    shear = grid["stress_xy"][corners]
    assert abs(shear[0]) > 1
    assert shear == pytest.approx(shear[0] * np.array([1, -1, -1, 1]))


def test_free_faces_carry_no_stress(patched, tmp_path):
    """The patch's top and the crack's face have no traction, while the bond is sheared."""
    grid = pv.read(view(patched, scene="stress", save=tmp_path / "stress.vtu"))
    (x, y, z), case = grid.points.T, patched.case
    top, face = np.isclose(z, z.max()), (y == 0) & (abs(x) < 9) & (z < case.plate.thickness)
    for nodes, names in ((top, ("zz", "yz", "xz")), (face, ("yy", "yz", "xy"))):
        assert nodes.any()
        assert max(abs(grid[f"stress_{name}"][nodes]).max() for name in names) < 1e-6
    assert abs(grid["stress_yz"]).max() > 5 < abs(grid["stress_yy"][top]).max()


def test_signed_values_diverge_from_zero(arrested):
    run = arrested("bare")
    shear, mises = (
        scene_of(Request(run, "stress", c), moving=False).scale for c in ("xy", "mises")
    )
    assert shear.ticks[0] == -shear.ticks[-1] and mises.ticks[0] == 0
    assert shear.colour_map != mises.colour_map


def test_bond_is_mapped_without_opengl(arrested, tmp_path):
    values = {"assessment.averaging_length": 6, "analysis.nonlinear": False}
    text = view(arrested("patched", values), scene="bond", save=tmp_path / "bond.svg").read_text()
    for words in (
        "Adhesive shear strain",
        "Adhesive peel",
        "Patch strain",
        "Worst window",
        "Crack",
    ):
        assert words in text
    with pytest.raises(InputError, match="bare"):
        view(arrested("bare"), scene="bond", save=tmp_path / "bond.svg")


def test_drawn_solids_match_the_mesh(arrested, tmp_path):
    """With a hole and two tapered, offset patches, the drawn solids have the meshed volumes."""
    run = arrested("hole", AWKWARD)
    grid = pv.read(view(run, scene="mesh", save=tmp_path / "mesh.vtu"))
    volumes = grid.compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    for number, material in enumerate(("Plate", "Adhesive", "Patch")):
        solids = [solid for name, solid in solids_of(run.case) if name == material]
        drawn = sum(abs(solid.compute_cell_sizes()["Volume"]).sum() for solid in solids)
        assert drawn == pytest.approx(volumes[grid["material"] == number].sum(), rel=2e-3)
    assert "Disbond" in scene_of(Request(run, "mesh", "material"), moving=False).legend


@pytest.mark.parametrize(
    ("name", "share"), [("edge", None), ("corner", 0.25), ("hole-corner", 0.25), ("surface", 0.5)]
)
def test_every_crack_is_in_sight(arrested, name, share):
    """The crack is drawn with its true area, and fills a fair part of the close-up."""
    run = arrested(name)
    crack, step = run.case.crack, run.steps[0]
    area = share * np.pi * crack.a * crack.c if share else crack.a * run.case.plate.thickness
    assert crack_faces(run.case, step).area == pytest.approx(area * crack.count, rel=0.01)
    camera = scene_of(Request(run, "stress", "mises"), moving=False).cameras[CLOSE_UP]
    distance = np.linalg.norm(camera.position - camera.focus)
    height = 2 * distance * np.tan(np.radians(VIEW_ANGLES[CLOSE_UP] / 2))
    size = height * np.array(panel_pixels(CLOSE_UP)) / panel_pixels(CLOSE_UP)[1]
    assert (abs(step.front - camera.focus)[:, ::2] < size / 2).all()
    assert np.ptp(step.front[:, 2]) > 0.1 * height


def test_spaced_fronts_are_the_runs_own(patched, broken_through):
    """For any count, the drawn fronts are in order, and are those that front_at gives."""
    for run in (patched, broken_through):
        for count in np.random.default_rng(1).integers(1, 60, 12):
            steps = CrackPath(run).spaced_steps(count)
            assert steps[0] is run.history[0] and steps[-1] is run.history[-1]
            assert len(steps) <= count + 2
            assert (np.diff([step.cycles for step in steps]) >= 0).all()
    for step in CrackPath(patched).spaced_steps():
        assert step.front == pytest.approx(patched.front_at(a=step.a))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scene": "meshes"}, "fronts, mesh, stress"),
        ({"colour": "mises"}, "K, cycles"),
        ({"a": 99}, "from 10 to 14"),
        ({"cycles": float("nan")}, "outside the run"),
        ({"a": 11, "cycles": 5}, "only one"),
        ({"magnify": 3}, "not deformed"),
        ({"scene": "stress", "magnify": -1}, "at least 0"),
        ({"save": "view.stl"}, ".png, .gif"),
        ({"save": "no/such/view.png"}, "no folder"),
    ],
)
def test_bad_options_are_explained(patched, options, words):
    """A bad option is refused with the way out."""
    with pytest.raises(InputError, match=words):
        view(patched, **options)


def test_close_up_keeps_the_jump_at_the_bond(patched):
    """Over a crack the patch is most stressed at its bonded face, and is drawn so."""
    scene = scene_of(Request(patched, "stress", "yy"), moving=False)
    (block,) = (p.mesh for p in scene.pieces if p.panel == CLOSE_UP and p.colour is None)
    x, y, z = block.points.T
    bond = patched.case.plate.thickness + patched.case.adhesive.thickness
    over_crack = (y == 0) & (x < 9) & (z > bond - 1e-6)
    assert z[over_crack][block["value"][over_crack].argmax()] == pytest.approx(bond)
