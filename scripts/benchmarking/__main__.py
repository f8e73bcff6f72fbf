"""Time fcg3d beside CalculiX, for docs/theory/performance.md. Exits with 1 on a missed target."""

import json
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
from verification.bond import CONTACT, HELD_FLAT, L6, yields_at
from verification.cases import BARE, CURED, CYLINDER, ELLIPSE, OFFSET, PAPER, STIFFENED, paper
from verification.design import BENT, DESIGNS
from verification.sections import chosen
from verification.turning import SHEETS, SLANTED_SKIN

from benchmarking.clock import YARDSTICK, Cost, calculix, cost, fcg3d, settings
from benchmarking.probe import PHASES
from fracture.case.writing import case_files
from fracture.sweeps.worker import THREAD_SETTINGS

Rows = Iterator[tuple[str, ...]]
"""The header, then the rows."""

EXAMPLES = PAPER.parents[1] / "fracture" / "case" / "examples"
_OF_A_RUN = ("Life", "Fronts", "Seconds", "Yardsticks", "GB")


@cache
def yardstick() -> float:
    seconds = calculix(YARDSTICK, repeats=5)
    print(f"The yardstick takes {seconds:.2f} s (median of 5).\n")
    return seconds


def held(value: float, limit: float) -> str:
    return f"{value:.2f}" + (f" MISS (limit {limit:g})" if value > limit else "")


def lives() -> Rows:
    unit = yardstick()
    yield "t [mm]", "Accuracy", "Life", "Fronts", "Seconds", "Yardsticks", "GB"
    for accuracy, limit, of_mean in (("standard", 2, 1.5), ("draft", np.inf, 0.8)):
        times = []
        for t in (2, 4, 6, 8, 10):
            changes = settings({"plate.thickness": t, "analysis.accuracy": accuracy})
            seconds, memory, output = fcg3d("run", "--json", *changes)
            run = json.loads(output)
            life = f"{run['cycles']:,.0f} ±{100 * run['cycles_error']:.1f} %"
            figures = f"{seconds:.1f}", held(seconds / unit, limit), held(memory, 1.5)
            yield str(t), accuracy, life, str(run["fronts_solved"]), *figures
            times.append(seconds)
        mean = float(np.mean(times))
        yield "Mean", accuracy, "", "", f"{mean:.1f}", held(mean / unit, of_mean), ""


def same_mesh() -> Rows:
    """CalculiX solves the peak load. We mesh, solve peak and valley, and find K and its slopes."""
    yield "One front, on our mesh", "CalculiX [s]", "fcg3d, after imports [s]", "Ratio"
    for name, changes in (("The paper's case, t = 6", {}), ("The stiffened panel", STIFFENED)):
        with tempfile.TemporaryDirectory() as folder:
            deck = Path(folder, "model.inp")
            fcg3d("export", "--inp", deck, *settings(changes))
            theirs = calculix(deck, repeats=3)
        facts, _ = probe("case", json.dumps(changes))
        ours = facts["All"] - facts["Imports"]
        yield name, f"{theirs:.2f}", f"{ours:.2f}", f"{ours / theirs:.2f}"


def probe(*arguments: object) -> tuple[dict[str, float], Cost]:
    done = cost(sys.executable, "-m", "benchmarking.probe", *arguments)
    return json.loads(done.output), done


def compared(title: str, *jobs: tuple[object, ...]) -> Rows:
    """The phases of two jobs side by side."""
    (first, small), (second, large) = (probe(*job) for job in jobs)
    yield (
        title,
        f"{first['size']:,}",
        f"{second['size']:,}",
        f"×{second['size'] / first['size']:.1f}",
    )
    for phase in (*PHASES, "Other"):
        if first[phase]:
            growth = f"×{second[phase] / first[phase]:.1f}"
            yield f"{phase} [s]", f"{first[phase]:.2f}", f"{second[phase]:.2f}", growth
    memory = small.gigabytes, large.gigabytes
    yield "Peak memory [GB]", *(f"{gb:.2f}" for gb in memory), f"×{memory[1] / memory[0]:.1f}"


def phases() -> Rows:
    splits = [probe("life", t)[0] for t in (2, 6, 10)]
    yield "Seconds, under the profiler", "t = 2", "t = 6", "t = 10"
    for phase in ("Imports", *PHASES, "Other", "All", "Of all, the error estimate"):
        yield phase, *(f"{split[phase]:.2f}" for split in splits)


def unknowns() -> Rows:
    return compared("Unknowns", ("front", 0.03, 2.5, 4, 2), ("front", 0.012, 1.6, 10, 6))


def steps() -> Rows:
    return compared("Steps", ("steps", 10), ("steps", 100))


def cracks() -> Rows:
    """Of one front. Each crack has a bay of the same size, and none has a mirror image."""

    def row_of(count: int) -> tuple[str, str]:
        places = 60 * (np.arange(count) - (count - 1) / 2) + 2
        each = [{"type": "centre", "a": 8, "x": x} for x in places]
        changes = BARE | {"plate.width": 60 * count, "crack": None, "cracks": each, "growth": None}
        return "case", json.dumps(changes)

    return compared("Unknowns, of one crack and of eight", row_of(1), row_of(8))


def shapes() -> Rows:
    unit = yardstick()
    yield "Example", "Seconds", "Yardsticks", "GB"
    for name in ("edge", "hole", "surface", "corner", "hole-corner"):
        seconds, memory, _ = fcg3d("run", case=EXAMPLES / f"{name}.toml")
        yield name, f"{seconds:.1f}", held(seconds / unit, 3), held(memory, 3)


def panels() -> Rows:
    """Each crack grown by 15 mm."""
    yield "Panel", *_OF_A_RUN
    for name, changes, limit in (
        ("Tapered ellipse", ELLIPSE, 4),
        ("Stringers", STIFFENED, 10),
        ("Cylinder", CYLINDER, 10),
        ("Offset patch", OFFSET, 30),
    ):
        stop = {"growth.stop_at": paper(changes, {"growth": None}).crack.a + 15}
        yield name, *_timed_run(changes | stop, limit)


def turning() -> Rows:
    yield "Case", *_OF_A_RUN
    for name, row in SHEETS.items():
        if row.cycles:
            yield f"Sheet, {name}", *_timed_run(row.changes, 20)
    yield "Patched skin, slanted by 30°", *_timed_run(SLANTED_SKIN, 25)


def bond() -> Rows:
    """A life with each, over the same life without."""
    thin = {"plate.thickness": 2, "load.max_stress": 120, "growth.stop_at": 25}
    strip = {"adhesive.disbond": {"shape": "strip", "half_height": 2}}
    law = {"adhesive.disbond.growth": {"C": 1, "m": 3, "rate_unit": "mm/cycle"}}
    yield "Case", "Without [s]", "With [s]", "Ratio"
    for name, case, more in (
        ("Yield, t = 2, 120 MPa", thin, yields_at(12)),
        ("Yield, held flat, linear, 200 MPa", HELD_FLAT | {"plate.thickness": 2}, yields_at(20)),
        ("A local cure", CURED, {"load.local_cure": {"radius": 66, "rise": 100}}),
        ("Contact, the paper's case at R = −1", {"load.ratio": -1}, CONTACT),
        ("Contact, bare and mostly bent", L6 | {"analysis.contact": False}, CONTACT),
        ("A disbond that grows", thin | strip, law),
        ("A residual stress", {}, {"plate.residual_stress": [[0, 60], [15, -20], [40, 0]]}),
    ):
        before, after = (fcg3d("run", *settings(each)).seconds for each in (case, case | more))
        yield name, f"{before:.1f}", f"{after:.1f}", held(after / before, 3)


def assessment() -> Rows:
    unit = yardstick()
    yield "Case", "Seconds", "Yardsticks", "GB"
    seconds, memory, _ = fcg3d("assess", case=YARDSTICK.with_name("repair.toml"))
    yield "One bay, cured, a spectrum", f"{seconds:.0f}", held(seconds / unit, 10), held(memory, 4)


def design() -> Rows:
    """Over one assessment of the patch that is found."""
    yield "Case", "Varied", "Trials", "Design [s]", "Assessment [s]", "Ratio"
    for accuracy in ("standard", "draft"):
        case = DESIGNS[BENT].with_values({"analysis.accuracy": accuracy})
        alone = case.with_values({"design.length": None, "design.taper": None})
        for varied, each, limit in (("Plies", alone, 4), ("Plies, length, taper", case, 15)):
            with tempfile.TemporaryDirectory() as folder:
                (file := Path(folder, "design.toml")).write_text(case_files(each, "it")["it"])
                seconds, _, output = fcg3d(
                    "design", "--json", "--out", Path(folder, "out"), case=file
                )
                found = json.loads(output)
                unit = fcg3d("assess", case=Path(found["case_file"])).seconds
            figures = f"{seconds:.0f}", f"{unit:.1f}", held(seconds / unit, limit)
            yield f"{BENT}, {accuracy}", varied, str(len(found["tried"])), *figures


def _timed_run(changes: dict[str, object], limit: float) -> tuple[str, ...]:
    unit = yardstick()
    seconds, memory, output = fcg3d("run", "--json", *settings(changes))
    run = json.loads(output)
    life = f"{run['cycles']:,.0f} ±{100 * run['cycles_error']:.1f} %"
    figures = f"{seconds:.1f}", held(seconds / unit, limit), held(memory, 4)
    return life, str(run["fronts_solved"]), *figures


def commands() -> Rows:
    yield "Measure", "Value"
    program = Path(sys.executable).with_name("fcg3d")
    yield "`--help` [s]", held(min(cost(program, "--help").seconds for _ in range(3)), 0.5)
    with tempfile.TemporaryDirectory() as folder:
        out, spectrum = Path(folder, "run"), Path(folder, "spectrum.txt")
        constant = fcg3d("run", "--out", out).seconds
        yield "`life` [s]", held(fcg3d("life", "--set", "growth.m=3.3", case=out).seconds, 1)
        random = np.random.default_rng(0)
        turns = np.column_stack(
            [random.uniform(*span, 500_000) for span in ((0.4, 1), (-0.2, 0.4))]
        )
        np.savetxt(spectrum, turns.ravel(), "%.5f")
        seconds = fcg3d("run", *settings({"load.spectrum": spectrum})).seconds
        yield "A million turning points, over constant amplitude", held(seconds / constant, 3)
    one_thread = dict.fromkeys(THREAD_SETTINGS, "1")
    in_turn, together = (
        fcg3d("sweep", "--vary", "plate.thickness=4,6,8,10", "--jobs", jobs, **one_thread).seconds
        for jobs in (1, 2)
    )
    yield "Four members with `--jobs 2`, over one after another", held(together / in_turn, 0.7)


_OF_A_LIFE = (lives, same_mesh, phases, unknowns, steps, cracks, shapes, panels, turning, bond)
SECTIONS = {f.__name__: f for f in (*_OF_A_LIFE, assessment, design, commands)}


def main() -> int:
    missed = False
    for name in chosen("scripts/benchmark", __doc__, SECTIONS):
        print(f"\n## {name}\n")
        for number, row in enumerate(SECTIONS[name]()):
            print(
                f"| {' | '.join(row)} |" + (f"\n{'|---' * len(row)}|" if number == 0 else ""),
                flush=True,
            )
            missed |= any("MISS" in cell for cell in row)
    return int(missed)


sys.exit(main())
