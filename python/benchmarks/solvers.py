"""Runs one other solver on one file, on one thread, and prints its answer as JSON.

solvers.py SOLVER FILE SECONDS

Each run is a process of its own, because OR-Tools and highspy cannot share one.
"""

import json
import re
import subprocess
import sys
import time
from collections.abc import Callable

Values = dict[str, float]
Answer = tuple[bool, Values | None]  # whether it is proved optimal, and the best point
Solver = Callable[[str, float], Answer]


def load_scip() -> Solver:
    import pyscipopt

    def solve(path: str, limit: float) -> Answer:
        model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(path)
        model.setParam("limits/time", limit)
        model.optimize()
        if model.getNSols() == 0:
            return False, None
        binaries = [v for v in model.getVars() if v.vtype() != "CONTINUOUS"]
        return model.getStatus() == "optimal", {v.name: model.getVal(v) for v in binaries}

    return solve


def load_highs() -> Solver:
    import highspy

    def solve(path: str, limit: float) -> Answer:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("time_limit", limit)
        highs.readModel(path)
        highs.run()
        if not highs.getSolution().value_valid:
            return False, None
        values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
        return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal, values

    return solve


def load_cp_sat() -> Solver:
    from ortools.linear_solver.python import model_builder

    def solve(path: str, limit: float) -> Answer:
        model = model_builder.Model()
        model.import_from_mps_file(path)
        solver = model_builder.Solver("sat")
        solver.set_solver_specific_parameters("num_workers:1")
        solver.set_time_limit_in_seconds(limit)
        status = solver.solve(model)
        if status not in (model_builder.SolveStatus.OPTIMAL, model_builder.SolveStatus.FEASIBLE):
            return False, None
        return status == model_builder.SolveStatus.OPTIMAL, {v.name: solver.value(v) for v in model.get_variables()}

    return solve


def toulbar2(path: str, limit: float) -> Answer:
    command = ["toulbar2", path, "-s=3", f"-timer={round(limit)}"]
    output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    points = re.findall(r"^New solution:.*\n(.*)", output, re.MULTILINE)
    if not points:
        return False, None
    return "\nOptimum:" in output, {name: int(value) for name, value in re.findall(r"(x\d+)=v([01])", points[-1])}


LOADERS: dict[str, Callable[[], Solver]] = {
    "SCIP": load_scip,
    "HiGHS": load_highs,
    "CP-SAT": load_cp_sat,
    "toulbar2": lambda: toulbar2,
}


def main() -> None:
    name, path, limit = sys.argv[1:]
    solve = LOADERS[name]()
    began = time.perf_counter()
    proved, values = solve(path, float(limit))
    print(json.dumps({"proved": proved, "values": values, "seconds": time.perf_counter() - began}))


if __name__ == "__main__":
    main()
