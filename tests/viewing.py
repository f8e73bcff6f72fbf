import json
import os
import re
import shutil
import subprocess
import threading
from functools import cache
from urllib.parse import unquote

import pytest

import fracture
from fracture.case.examples import __file__ as examples

EXAMPLES = os.path.dirname(examples)

FLAGS = """--headless --disable-quic --no-first-run --disable-background-networking --disable-sync
--disable-component-update --use-angle=swiftshader --enable-unsafe-swiftshader
--enable-logging=stderr"""

ASK = """<meta charset="utf-8"><script>addEventListener("load", function ask() {
  const answer = (() => { SCRIPT })();
  if (answer) console.log("ANSWER " + encodeURIComponent(JSON.stringify(answer)));
  else setTimeout(ask, 50);
})</script>"""


def example(name, values=()):
    return fracture.load_case(
        f"{EXAMPLES}/{name}.toml", {"analysis.accuracy": "draft", **dict(values)}
    )


@pytest.fixture(scope="session")
def patched(tmp_path_factory):
    """A centre crack under one patch, with text of the user's that looks like markup."""
    metal = {"name": "<script>$x^{</script>", "E": 71020, "nu": 0.32}
    case = example("patched", {"growth.stop_at": 14, "plate.material": metal})
    return fracture.run(case, out=tmp_path_factory.mktemp("views") / "<b>run & co")


@pytest.fixture(scope="session")
def broken_through():
    values = {"crack.a": 8.5, "crack.c": 10, "growth.stop_at_depth": None, "growth.stop_at": 14}
    return fracture.run(example("surface", values))


@pytest.fixture(scope="session")
def arrested():
    """Return a run that solves only the starting front of an example."""
    return lambda name, values=(): fracture.run(
        example(name, {"growth.threshold": 90, **dict(values)})
    )


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "PYVISTA_OFF_SCREEN"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def no_opengl(monkeypatch, tmp_path):
    """EGL finds no driver."""
    monkeypatch.setenv("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
    monkeypatch.setenv("__EGL_VENDOR_LIBRARY_FILENAMES", str(tmp_path / "none.json"))


@pytest.fixture
def browser(tmp_path):
    """Return a function that opens a page in Chromium and gives what a script there returns.

    The script is tried again until it returns something.
    """
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not installed")

    def answer(page, script):
        copy = tmp_path / "opened.html"
        # A report forbids scripts, so the test's own goes in before that policy.
        ask = "<head>" + ASK.replace("SCRIPT", script)
        copy.write_text(page.read_text("utf-8").replace("<head>", ask, 1), "utf-8")
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0
        command = [program, *FLAGS.split(), *["--no-sandbox"] * as_root]
        command += [f"--user-data-dir={tmp_path / 'profile'}", copy.as_uri()]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as chromium:
            watchdog = threading.Timer(90, chromium.kill)
            watchdog.start()
            found = next(
                filter(None, map(re.compile(r'"ANSWER (\S+)"').search, chromium.stderr)), None
            )
            watchdog.cancel()
            chromium.terminate()
        assert found, "the page never answered"
        return json.loads(unquote(found[1]))

    return answer


def stringer(x, **values):
    bond = {"thickness": 0.2, "material": "FM 73"}
    section = {"flange": {"width": 16, "thickness": 2}, "web": {"height": 12, "thickness": 2}}
    return {"x": x, "material": "2024-T3", "bond": bond, **section, **values}


SKIN = {"plate.width": 120, "plate.length": 200, "plate.thickness": 2, "analysis.nonlinear": False}

ASKEW = SKIN | {
    "crack": None,
    "cracks": [
        {"type": "hole", "radius": 3, "a": 7, "side": "left", "x": -4, "y": 6},
        {"type": "edge", "a": 3, "side": "right", "y": -20},
    ],
    "holes": [{"x": 30, "y": -50, "radius": 4, "bearing_stress": 40}],
    "stringers": [stringer(-48, face="top")],
    "patch.shape": "octagon",
    "patch.width": 44,
    "patch.length": 60,
    "patch.chamfer": 10,
    "patch.taper": 8,
    "patch.angle": 20,
    "patch.stiffness_ratio": None,
    "patch.layup": "[0/90]",
    "patch.ply_thickness": 0.5,
    "adhesive.disbond": {"shape": "ellipse", "half_height": 3},
}
"""On the example "patched": no symmetry, and most of what a panel can have."""


@pytest.fixture(scope="session")
def askew():
    return _askew()


@pytest.fixture(scope="session")
def turned():
    """Two edge cracks, mirror images, that start 40 degrees towards +y and turn back."""
    return _turned()


@cache
def _turned():
    cracks = [
        {"type": "edge", "a": 5, "side": side, "angle": angle}
        for side, angle in (("left", 40), ("right", -40))
    ]
    values = {"patch": None, "adhesive": None, "crack": None, "cracks": cracks}
    return fracture.run(
        example("slant", values | {"growth.stop_at": 7, "analysis.nonlinear": False})
    )


@cache  # Each folder that imports a fixture has its own.
def _askew():
    return fracture.run(example("patched", {"growth.threshold": 90} | ASKEW))
