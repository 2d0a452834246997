"""What the scripts of this folder tell format/programs_test.go, a line of JSON each.

A script runs twice in one folder. With "write" it saves models as its program
does. The test reads them and writes them anew, each with warm starts. With
"solve" the script gives those files to its program and saves the answers.
"""

import itertools
import json
import random
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

# One model for every program: maximize CONSTANT + profits + pairs, with at most
# CAPACITY of weight. Twelve variables sort differently as numbers and as strings.
SIZE = 12
CONSTANT = 7.5
CAPACITY = 20
_random = random.Random(1)
PROFITS = [_random.randint(-4, 18) / 2 for _ in range(SIZE)]
WEIGHTS = [_random.randint(1, 9) for _ in range(SIZE)]
PAIRS = {p: _random.randint(-9, 9) / 2 for p in itertools.combinations(range(SIZE), 2) if _random.random() < 0.3}


def best(quadratic: bool) -> float:
    """Returns the optimum of that model, with or without its pairs."""
    return CONSTANT + max(
        sum(p * v for p, v in zip(PROFITS, x)) + quadratic * sum(w * x[i] * x[j] for (i, j), w in PAIRS.items())
        for x in itertools.product((0, 1), repeat=SIZE)
        if sum(w * v for w, v in zip(WEIGHTS, x)) <= CAPACITY
    )


def _say(**fields: object) -> None:
    with Path("report.jsonl").open("a") as report:
        print(json.dumps(fields), file=report)


def model(file: str, optimum: float, flags: str = "", convert: Sequence[str] = ()) -> None:
    """Reports a model, and asks for it in some formats, as FILE.ours.EXTENSION."""
    _say(model=file, value=float(optimum), flags=flags, convert=list(convert))


def answer(ours: str, file: str) -> None:
    """Reports an optimal answer for one of our files."""
    _say(ours=ours, answer=file)


def start(ours: str, value: float) -> None:
    """Reports the objective that the program found for our warm start."""
    _say(ours=ours, value=float(value))


def ours(*extensions: str) -> list[str]:
    """Lists the files that the test wrote."""
    return sorted(str(path) for e in extensions for path in Path().glob(f"*.ours.{e}"))


def run(write: Callable[[], None], solve: Callable[[], None] = lambda: None) -> None:
    {"write": write, "solve": solve}[sys.argv[1]]()
