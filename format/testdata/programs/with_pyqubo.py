"""PyQUBO's printed dicts, and its models by way of dimod."""

import json
from pathlib import Path
from typing import Any

import dimod
import pyqubo

import protocol as p


def write() -> None:
    x = pyqubo.Array.create("x", (3, 4), "BINARY").reshape((p.SIZE,))
    cost: Any = sum(w * x[k] for k, w in enumerate(p.PROFITS)) + sum(w * x[i] * x[j] for (i, j), w in p.PAIRS.items())
    compiled = (cost + 5 * (sum(x) - 4) ** 2).compile()
    optimum = dimod.ExactSolver().sample(compiled.to_bqm()).first.energy
    forms = {
        "qubo.txt": compiled.to_qubo(),
        "ising.txt": compiled.to_ising(),
        "indexed.txt": compiled.to_qubo(index_label=True),
        "bqm.json": json.dumps(compiled.to_bqm().to_serializable()),
    }
    for file, content in forms.items():
        Path(file).write_text(str(content))
        p.model(file, optimum, convert=["dimod"] if file == "qubo.txt" else [])


def solve() -> None:
    for ours in p.ours("json"):
        bqm = dimod.BQM.from_serializable(json.loads(Path(ours).read_text()))
        assert "x[2][3]" in bqm.variables
        Path("sample.txt").write_text(str(dimod.ExactSolver().sample(bqm).first.sample))
        p.answer(ours, "sample.txt")


p.run(write, solve)
