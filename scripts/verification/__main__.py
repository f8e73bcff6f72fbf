"""Recompute the accuracy tables of docs/theory/verification.md. Exits with 1 on any miss."""

import sys
import time
import traceback
from concurrent.futures import ThreadPoolExecutor

from verification import (
    bare,
    bond,
    calculix,
    design,
    energy,
    error_estimate,
    laws,
    measured,
    neighbours,
    other_loads,
    pairs,
    panels,
    patched,
    random_bonds,
    random_cases,
    random_panels,
    random_turning,
    shapes,
    studies,
    turning,
)
from verification.check import HEADER, Check
from verification.parallel import as_one_job, pool
from verification.sections import chosen

SECTIONS = {
    "bare": as_one_job(bare.checks),
    "patched": as_one_job(patched.checks),
    "laws": as_one_job(laws.checks),
    "shapes": as_one_job(shapes.checks),
    "panels": panels.checks,
    "turning": turning.checks,
    "bond": bond.checks,
    "design": design.checks,
    "studies": as_one_job(studies.checks),
    "calculix": as_one_job(calculix.checks),
    "energy": as_one_job(energy.checks),
    "measured": as_one_job(measured.checks),
    "loads": other_loads.checks,
    "neighbours": neighbours.checks,
    "random": random_cases.checks,
    "random_panels": random_panels.checks,
    "random_turning": random_turning.checks,
    "random_bonds": random_bonds.checks,
    "pairs": pairs.checks,
    "errors": error_estimate.checks,
}


def _rows(name: str) -> list[Check]:
    """A section that breaks off is a miss, and the others go on."""
    rows: list[Check] = []
    try:
        rows += SECTIONS[name]()
    except Exception as error:
        traceback.print_exc()
        rows.append(Check(f"The section broke off: {error!r}", "", "", "", "", False))
    return rows


def main() -> int:
    names, misses, start = chosen("scripts/verify", __doc__, SECTIONS), 0, time.monotonic()
    # Two sections at a time keep the workers busy while one of them waits for its last job.
    workers, sections = pool(), ThreadPoolExecutor(2)
    try:
        for name, rows in zip(names, sections.map(_rows, names), strict=True):
            print(
                f"\n## {name}\n\n{HEADER}", *(check.row() for check in rows), sep="\n", flush=True
            )
            print(f"{name} done after {(time.monotonic() - start) / 60:.0f} min", file=sys.stderr)
            misses += sum(check.passed is False for check in rows)
    finally:
        for each in (sections, workers):
            each.shutdown(wait=False, cancel_futures=True)
    print(f"\n{misses} missed")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
