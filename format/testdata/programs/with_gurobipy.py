"""Gurobi's files, with a lazy row and a range, its answers, and our warm start."""

import gurobipy as gp

import protocol as p


def write() -> None:
    m = gp.Model()
    x = m.addVars(p.SIZE, vtype="B", name="x")
    m.addConstr(gp.quicksum(w * x[k] for k, w in enumerate(p.WEIGHTS)) <= p.CAPACITY).Lazy = 2
    m.addRange(x.sum(), 1, p.SIZE - 1, "count")
    pairs = gp.quicksum(w * x[i] * x[j] for (i, j), w in p.PAIRS.items())
    m.setObjective(p.CONSTANT + gp.quicksum(w * x[k] for k, w in enumerate(p.PROFITS)) + pairs, gp.GRB.MAXIMIZE)
    for extension in ("lp", "mps"):
        m.write(f"model.{extension}")
        p.model(f"model.{extension}", p.best(True), convert=[extension])


def solve() -> None:
    for ours in p.ours("lp", "mps"):
        m = gp.read(ours)
        m.read(f"{ours}.mst")
        m.Params.Threads, m.Params.SolutionLimit = 1, 1
        m.optimize()
        p.start(ours, m.ObjVal)
        m.Params.SolutionLimit = gp.GRB.MAXINT
        m.optimize()
        for extension in ("sol", "json", "json.gz"):
            m.write(f"{ours}.answer.{extension}")
            p.answer(ours, f"{ours}.answer.{extension}")


p.run(write, solve)
