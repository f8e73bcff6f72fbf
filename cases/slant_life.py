"""Life against the crack's angle, with the patch's fibres along the load and across the crack.

python cases/slant_life.py [FOLDER]

The case is that of `fcg3d new slant`. Its patch is round, so `patch.angle` turns only the fibres.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import fracture
from fracture.case.examples import example

ANGLES = (0, 20, 40, 60)
FIBRES = {"Fibres along the load": 0, "Fibres across the crack": 1}
"""How far the patch turns, as a share of the crack's angle."""

folder = Path(sys.argv[1] if sys.argv[1:] else "runs/slant-life")
folder.mkdir(parents=True, exist_ok=True)
if not (file := folder / "slant.toml").exists():
    file.write_text(example("slant"))

figure = Figure(figsize=(9, 3.6), layout="constrained")
lives, paths = figure.subplots(1, 2)
for (name, share), style in zip(FIBRES.items(), ("C0-", "C1--"), strict=True):
    cycles, errors = [], []
    for angle in ANGLES:
        case = fracture.load_case(file, {"crack.angle": angle, "patch.angle": share * angle})
        run = fracture.run(case, out=folder / f"crack-{angle}-fibres-{share * angle}", resume=True)
        if run.stop_reason != "crack_length" or run.cycles_error is None:
            sys.exit(f"{run.out} has no life to compare: see `fcg3d report {run.out}`.")
        cycles.append(run.cycles / 1000)
        errors.append(run.cycles_error * cycles[-1])
        paths.plot(*run.tips[0].path.T, style)
        print(f"{name}, crack at {angle}°: {run.cycles:,.0f} cycles ± {run.cycles_error:.1%}")
        for warning in run.warnings:
            print(f"  {warning}")
    lives.errorbar(ANGLES, cycles, errors, fmt=style, marker="o", capsize=3, label=name)
lives.set(xlabel="Angle of the starting crack [degrees]", ylabel="Life [thousands of cycles]")
lives.set(xticks=ANGLES, ylim=(0, None))
lives.legend(frameon=False)
paths.set(xlabel="x [mm]", ylabel="y [mm]", aspect="equal")
paths.set_title("The path of the first tip", fontsize="medium")
figure.savefig(folder / "slant-life.png", dpi=120)
print(f"Wrote {folder / 'slant-life.png'}")
