"""Wall time and peak memory of whole processes."""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from verification.cases import PAPER

YARDSTICK = Path(__file__).with_name("yardstick.inp")
"""A coarse, nonlinear model of the paper's first front at t = 6 mm, with 8,565 unknowns."""


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    output: str


def cost(*command: object, folder: Path | None = None, **environment: str) -> Cost:
    """Run a command in a scratch folder."""
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            [*map(str, command)],
            cwd=folder or scratch,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
        )
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            errors.seek(0)
            sys.exit(f"{' '.join(process.args)} failed:\n{errors.read()}")
    return Cost(seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6), output)


def fcg3d(command: str, *arguments: object, case: Path = PAPER, **environment: str) -> Cost:
    return cost(Path(sys.executable).with_name("fcg3d"), command, case, *arguments, **environment)


def settings(values: dict[str, object]) -> list[str]:
    return [word for key, value in values.items() for word in ("--set", f"{key}={_typed(value)}")]


def _typed(value: object) -> str:
    """As on the command line: a list or a table is TOML."""
    if isinstance(value, list | dict):
        return re.sub(r'"(\w+)":', r"\1 =", json.dumps(value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def calculix(deck: Path, repeats: int = 1) -> float:
    """The median seconds for a deck, on two threads."""
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing. On Debian or Ubuntu: sudo apt-get install calculix-ccx")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(deck, folder)
        runs = (
            cost("ccx", deck.stem, folder=Path(folder), OMP_NUM_THREADS="2") for _ in range(repeats)
        )
        return statistics.median(run.seconds for run in runs)
