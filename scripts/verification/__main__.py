"""Recompute the accuracy tables of docs/theory/verification.md. Exits with 1 on any miss."""

import sys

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
from verification.check import HEADER
from verification.sections import chosen

SECTIONS = {
    "bare": bare.checks,
    "patched": patched.checks,
    "laws": laws.checks,
    "shapes": shapes.checks,
    "panels": panels.checks,
    "turning": turning.checks,
    "bond": bond.checks,
    "design": design.checks,
    "studies": studies.checks,
    "calculix": calculix.checks,
    "energy": energy.checks,
    "measured": measured.checks,
    "loads": other_loads.checks,
    "neighbours": neighbours.checks,
    "random": random_cases.checks,
    "random_panels": random_panels.checks,
    "random_turning": random_turning.checks,
    "random_bonds": random_bonds.checks,
    "pairs": pairs.checks,
    "errors": error_estimate.checks,
}


def main() -> int:
    misses = 0
    for name in chosen("scripts/verify", __doc__, SECTIONS):
        print(f"\n## {name}\n\n{HEADER}")
        for check in SECTIONS[name]():
            print(check.row(), flush=True)
            misses += check.passed is False
    print(f"\n{misses} missed")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
