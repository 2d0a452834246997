"""Simulated annealing of dwave-samplers on a Max-Cut graph, with the flags and the output of MQLib.

Each run has the default schedule and half as many sweeps again as the one before.
"""

import argparse
import time
from pathlib import Path

import dimod
from dwave.samplers import SimulatedAnnealingSampler

parser = argparse.ArgumentParser()
parser.add_argument("-fM", type=Path)
parser.add_argument("-r", type=float)
parser.add_argument("-s", type=int)
flags = parser.parse_args()
edges = [line.split() for line in flags.fM.read_text().splitlines()[1:] if line.strip()]
model = dimod.BinaryQuadraticModel("SPIN")
model.add_quadratic_from((int(u), int(v), float(weight)) for u, v, weight in edges)
total = sum(float(weight) for _, _, weight in edges)

best, sweeps, began = float("-inf"), 100, time.perf_counter()
while time.perf_counter() - began < flags.r:
    found = SimulatedAnnealingSampler().sample(model, num_sweeps=sweeps, seed=1000 * flags.s + sweeps)
    best, sweeps = max(best, (total - found.first.energy) / 2), sweeps * 3 // 2
    print(f"{best}:{time.perf_counter() - began}")
