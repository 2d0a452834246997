"""PuLP's LP and MPS files, which leave out the constant, and its reader of MPS."""

import shutil
from pathlib import Path

import pulp

import protocol as p


def write() -> None:
    problem = pulp.LpProblem("knapsack", pulp.LpMaximize)
    x = [pulp.LpVariable(f"x_{k}", cat="Binary") for k in range(p.SIZE)]
    problem += pulp.lpDot(p.PROFITS, x)
    problem += pulp.lpDot(p.WEIGHTS, x) <= p.CAPACITY
    problem.writeLP("model.lp")
    problem.writeMPS("model.mps")
    p.model("model.lp", p.best(False) - p.CONSTANT, convert=["mps"])
    p.model("model.mps", p.best(False) - p.CONSTANT)


def solve() -> None:
    for ours in p.ours("mps"):
        variables, problem = pulp.LpProblem.fromMPS(ours)
        problem.solve(pulp.COIN_CMD(msg=False) if shutil.which("cbc") else pulp.PULP_CBC_CMD(msg=False))
        Path("values.txt").write_text("".join(f"{name} = {v.value() or 0}\n" for name, v in variables.items()))
        p.answer(ours, "values.txt")


p.run(write, solve)
