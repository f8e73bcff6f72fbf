"""The fields that `--json` prints, from the cheapest calls that fill them.

A record names each call by its key in CALLS. So add calls, but leave those that are here as they
are: they must work in every release.
"""

import contextlib
import io
import json
import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path

from fracture.cli import execute
from interface import UNKNOWN, Members, Part

ROOT = Path(__file__).parents[2]

FILES = {
    "repair.toml": """
        [plate]
        width = 100
        length = 200
        thickness = 3
        material = { name = "2024-T3", toughness = 18.5 }
        [crack]
        type = "centre"
        a = 10
        [patch]
        width = 100
        length = 60
        stiffness_ratio = 1
        material = "boron/epoxy"
        [adhesive]
        thickness = 0.25
        material = "FM 73"
        [load]
        max_stress = 60
        spectrum = "loads.csv"
        flights_per_pass = 10
        hours_per_pass = 15
        [growth]
        law = "paris"
        C = 1e-10
        m = 3
        rate_unit = "m/cycle"
        k_unit = "MPa*m^0.5"
        stop_at = 11
        [analysis]
        accuracy = "draft"
        nonlinear = false
        [assessment]
        limit_stress = 95
        detectable_a = 10.2
        log_C_deviation = 0.1
        adhesive_shear_strain = 0.09
        adhesive_peel = 40
        patch_strain = 0.005
        patch_sn = { model = "e739", A = 12, B = -0.01 }
    """,
    "loads.csv": "max,min,count\n1,0,1\n0.7,0.2,50\n",
    "lengths.csv": "cycles,a_bottom,a_top\n0,10,10\n50000,10.4,10.1\n100000,10.8,10.2\n",
    "fronts.csv": "front,a,z\nA,10.6,0\nA,10.5,1.5\nA,10.3,3\n",
    "rates.csv": "dK [MPa*m^0.5],da/dN [m/cycle]\n5,1.3e-8\n10,1e-7\n15,3.3e-7\n20,8.1e-7\n",
}

_PLY = '--ply "124.1 GPa,8.27 GPa,4.38 GPa,0.3" --layup "[0/90]2s"'
_JOINT = "data/joint_fatigue.csv --where joint=staggered --ratio 0.1"
_STRENGTHS = "--xt 982 --xc 707 --shear 86.8"

# In this order: a call may read what an earlier one stored. "sweep" holds finished members,
# and "unfinished" is a sweep with none, whose report has no pictures to draw.
CALLS = {
    "new": "new",
    "run": "run repair.toml --set patch=none --out run",
    "run, refused": "run repair.toml --set plate.width=-1",
    "sif": "sif repair.toml --set patch=none",
    "export": "export repair.toml --set patch=none --inp model.inp",
    "life": "life run --set growth.C=2e-10",
    "compare": "compare run --a-n lengths.csv --fronts fronts.csv",
    "view": "view run --save fronts.vtu",
    "sweep": "sweep sweep/case.toml --vary plate.thickness=4 --bare --out sweep",
    "assess": "assess repair.toml --out assessment",
    "design": "design repair.toml --set patch.layup=[0] --set patch.ply_thickness=0.5 "
    "--set design.layup=[0_n] --set design.n=2 --set assessment.averaging_length=8 --out design",
    "report": "report unfinished",
    "fit e739": f"fit e739 {_JOINT}",
    "fit epaarachchi-clausen": f"fit epaarachchi-clausen {_JOINT} --ultimate 318.73 --frequency 5",
    "fit weibull": "fit weibull data/woven_static.csv --where material=satin",
    "fit pooled-weibull": "fit pooled-weibull data/spar_fatigue.csv --column stress=stress_pct_uts",
    "fit yang, minimization": "fit yang data/satin_computed_lives.csv --ratio 0 "
    "--static data/woven_static.csv --static-where material=satin",
    "fit yang, likelihood": "fit yang data/laminate_fatigue.csv --route likelihood --ratio 0.1 "
    "--shape 32 --scale 600",
    "fit paris, records": "fit paris data/coupon_computed_records.csv --case data/coupon.toml",
    "fit paris, rates": "fit paris rates.csv",
    "fit open-hole": "fit open-hole data/open_hole.csv --where laminate=cross_ply --kt 5.13 "
    "--law linear",
    "fit chamis": "fit chamis data/pin_rupture_factors.csv --where laminate=cross_ply "
    + _STRENGTHS,
    "predict sn": "predict sn model=e739 A=8.2 B=-0.024 --at 150 --count 1e4",
    "predict transfer": "predict transfer alpha=0.15 beta=0.3 ratio=0.1 frequency=5 "
    "--tested 318,75,1.8,43 --untested 292,45,1.3,54 --at 150",
    "predict yang": "predict yang shape=30.866 scale=550.957 c=19.957 b=34.468 log10_K=-97.106 "
    "ratio=0 --at 487.62 --cycles 1e4",
    "predict open-hole": f"predict open-hole --radius 2.5 --width 20 --unnotched 982 --p0 1 {_PLY}",
    "predict chamis": f"predict chamis --w-over-d 5 --e-over-d 2 {_STRENGTHS}",
    "predict chang": f"predict chang --radius 1.5 --rt 1.26 --bearing-strength 373.7 {_PLY} "
    "--ply-xt 1551 --ply-xc 965.3 --ply-shear 86.8",
}


def json_fields(folder: Path) -> Part:
    """Make each call in an empty folder; return its exit status and the type of each field."""
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")
    shutil.copytree(ROOT / "cases" / "data", folder / "data")
    shutil.copytree(ROOT / "tests" / "fixtures" / "sweep-format-1", folder / "sweep")
    (folder / "unfinished").mkdir()
    shutil.copy(folder / "sweep" / "sweep.json", folder / "unfinished")
    with contextlib.chdir(folder):
        return {name: _call(line) for name, line in CALLS.items()}


def _call(line: str) -> Members:
    with contextlib.redirect_stdout(io.StringIO()) as output:
        status = execute([*shlex.split(line), "--json"])
    members = {"(exit status)": str(status)}
    for path, kind in _fields(json.loads(output.getvalue()), ""):
        if members.get(path, UNKNOWN) == UNKNOWN:
            members[path] = kind
    return members


def _fields(value: object, path: str) -> Iterator[tuple[str, str]]:
    """Each field at any depth, as in "runs[].bare.cycles". Warnings may come and go."""
    if isinstance(value, dict):
        for name, item in value.items():
            inner = f"{path}.{name}" if path else name
            yield inner, _TYPES[type(item)]
            yield from _fields(item, inner)
    elif isinstance(value, list) and not path.endswith("warnings"):
        for item in value:
            yield f"{path}[]", _TYPES[type(item)]
            yield from _fields(item, f"{path}[]")


_TYPES = {
    type(None): UNKNOWN,
    bool: "boolean",
    int: "number",
    float: "number",
    str: "text",
    list: "list",
    dict: "object",
}
