"""One job under the profiler, in a process of its own. Prints the seconds of each phase as JSON.

Arguments: `life THICKNESS`, `steps COUNT`, `front TIP RATIO ROWS PATCH_ROWS`, or `case CHANGES` for
one front of the paper's case with changes in JSON.
"""

import cProfile
import json
import pstats
import sys
import time

from verification.cases import paper

PHASES = {
    "Meshing": ["meshes.py:mesh_of"],
    "Pattern": ["assembly.py:__init__", "assembly.py:_local_weights"],
    "Assembly": ["continuum.py:tangent", "assembly.py:add"],
    "Ordering and factorisation": ["cholesky.py:factor"],
    "Back-substitution": ["cholesky.py:solve"],
    "Residuals and J": [
        "structure.py:cells",
        "continuum.py:deformation",
        "continuum.py:residual",
        "continuum.py:configurational_forces",
    ],
    "Stepping": ["motion.py:follow"],
}


def main(job: str, *numbers: str) -> dict[str, float]:
    start = time.perf_counter()
    from dataclasses import replace

    import fracture
    from fracture.analysis.accuracy import LEVELS
    from fracture.analysis.front_solver import FrontSolver
    from fracture.crack.choice import starting_front
    from fracture.stepping import errors as estimate  # noqa: F401  (its import is part of the start-up)
    from solvers.cholesky import fastest
    from solvers.constraints import independent

    fastest()
    facts = {"Imports": time.perf_counter() - start}
    with cProfile.Profile() as profile:
        if job == "life":
            facts["size"] = fracture.run(paper(thickness=float(numbers[0]))).fronts_solved
        elif job == "steps":
            scheme = {"analysis.stepping": "explicit", "analysis.max_advance": 2 / int(numbers[0])}
            steps = fracture.grow(paper(scheme, {"growth.stop_at": 12}))
            facts["size"] = sum(1 for _ in steps) - 1
        else:
            values = [*map(json.loads, numbers)]
            case, sizes = paper(*values if job == "case" else ()), {}
            if job == "front":
                sizes = dict(zip(("tip", "ratio", "rows", "patch_rows"), values, strict=True))
            front_solver = FrontSolver(case, replace(LEVELS["standard"].density, **sizes))
            front_solver.solve(*starting_front(case, 6), [1.0, 0.1])
    total = time.perf_counter() - start
    if job in ("front", "case"):
        structure = front_solver.model(*starting_front(case, 6)).structure
        facts["size"] = len(independent(structure.fixed, structure.dependent))

    def seconds(*places: str) -> float:
        timings = pstats.Stats(profile).stats.items()
        return sum(t[3] for (file, _, name), t in timings if f"{file}:{name}".endswith(places))

    facts |= {phase: seconds(*places) for phase, places in PHASES.items()}
    facts["Other"] = total - sum(facts[phase] for phase in ("Imports", *PHASES))
    return facts | {"All": total, "Of all, the error estimate": seconds("errors.py:errors")}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
