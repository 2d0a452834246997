"""QUBOs that the libraries build, against the models that were meant, which HiGHS solves."""

import functools
import itertools
import math
import random

import dimod
import pytest
from dwave.samplers import SimulatedAnnealingSampler
from scipy.optimize import LinearConstraint, milp

import built
import meant
import uqp_presolve as uqp

pytestmark = pytest.mark.filterwarnings("ignore:invalid escape sequence")  # in the libraries' docstrings

SEEDS = range(3)
LIBRARIES = [built.with_pyqubo, built.with_dimod, built.with_qubovert, built.with_qiskit]
INTEGERS = [built.with_unary_slack, built.with_one_hot_slack]
SIZES = {
    meant.roster: 6,
    meant.shifts: 4,
    meant.colouring: 12,
    meant.bins: 6,
    meant.jobshop: 2,
    meant.tour: 5,
    meant.facilities: 4,
    meant.sudoku: 2,
    meant.queens: 6,
    meant.cover: 16,
    meant.knapsacks: 7,
    meant.timetable: 6,
    meant.teams: 3,
    meant.sectors: 12,
    meant.clauses: 12,
    meant.committees: 6,
}
CUBIC = [meant.clauses, meant.committees]
CASES = [
    *itertools.product([family for family in SIZES if family not in CUBIC], LIBRARIES),
    *itertools.product([meant.bins, meant.cover, meant.knapsacks, meant.sectors], INTEGERS),
]


@functools.cache
def model_and_optimum(family, seed):
    """Each product gets a column, which rows hold to its value."""
    m = family(random.Random(seed), SIZES[family])
    keys = [(name,) for name in m.names()] + [key for key, weight in m.objective.items() if len(key) > 1 and weight]
    rows = []
    for row in m.rows:
        lower, upper = (
            (float("-inf") if row.sense == "<=" else row.side),
            (float("inf") if row.sense == ">=" else row.side),
        )
        rows.append(({(name,): weight for name, weight in row.weights.items()}, lower, upper))
    for key in keys[len(m.names()) :]:
        if m.objective[key] > 0:
            rows.append(({(name,): 1 for name in key} | {key: -1}, -1, len(key) - 1))
        else:
            rows += [({(name,): 1, key: -1}, 0, 1) for name in key]
    weights, lower, upper = zip(*rows)
    constraints = LinearConstraint([[row.get(key, 0) for key in keys] for row in weights], lower, upper)
    result = milp([m.objective[key] for key in keys], constraints=constraints, integrality=1, bounds=(0, 1))
    assert result.success
    return m, round(result.fun) + m.objective[()]


def solved(bqm, seed):
    result = uqp.solve(built.shuffled(bqm, random.Random(seed)), threads=1, time_limit=60)
    assert result.status == "optimal"
    return result


def check(family, library, seed):
    m, optimum = model_and_optimum(family, seed)
    result = solved(library(m), seed)
    assert (result.objective, m.value({name: result.solution.get(name, 0) for name in m.names()})) == (optimum, optimum)
    return m, result


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("family", "library"), CASES)
def test_rows_are_recovered(family, library, seed):
    m, result = check(family, library, seed)
    names = set(m.names())
    supports = {frozenset(row.weights) for row in m.rows}
    found = [(row, frozenset(row.coefficients) & names) for row in result.recovered_rows]
    # Cliques of conflicts are true rows as well, and a square of the objective is a soft one.
    invented = [row for row, support in found if support and support not in supports and row.kind != "at-most-one"]
    assert family is meant.shifts or not invented
    equations = {frozenset(row.weights) for row in m.rows if row.sense == "==" and len(row.weights) > 2}
    assert equations <= {frozenset([*support, *(bit for bit in row.slack if bit in names)]) for row, support in found}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("library", [built.with_pyqubo, built.with_qubovert, built.with_make_quadratic])
@pytest.mark.parametrize("family", CUBIC)
def test_product_variables(family, library, seed):
    _, result = check(family, library, seed)
    assert result.details["recovered"]["gates"] > 0


def check_with_qubovert(model, seed):
    """Returns the result for the QUBO of a model that is small enough to enumerate."""
    import qubovert

    qubo = model.to_qubo()
    result = solved(dimod.BQM.from_qubo(qubo.Q, qubo.offset), seed)
    assert result.objective == qubovert.utils.solve_pubo_bruteforce(dict(model))[0]
    return result


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["OR", "XOR", "NAND", "eq_AND", "eq_NOR", "eq_XNOR"])
def test_wide_gates_of_qubovert(kind, seed):
    import qubovert

    rng = random.Random(seed)
    model = qubovert.PCBO({(k,): rng.randint(-9, 9) or 1 for k in range(10)})
    for _ in range(3):
        getattr(model, "add_constraint_" + kind)(*rng.sample(range(10), rng.randint(5, 7)), lam=30)
    assert check_with_qubovert(model, seed).details["recovered"]["gates"] >= model.to_qubo().num_binary_variables - 10


@pytest.mark.parametrize("seed", SEEDS)
def test_a_row_with_products(seed):
    import qubovert

    rng = random.Random(seed)
    model = qubovert.PCBO({(k,): -rng.randint(1, 9) for k in range(9)})
    row = {tuple(rng.sample(range(9), size)): rng.randint(1, 4) for size in (1, 1, 2, 2, 2, 2)}
    check_with_qubovert(model.add_constraint_le_zero(row | {(): -6}, lam=20), seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("size", [7, 12, 30])
def test_long_parities(size, seed):
    import pyqubo

    rng = random.Random(seed)
    planted = {f"x{k}": rng.randrange(2) for k in range(80)}
    parities = [rng.sample(list(planted), size) for _ in range(70)]
    spins = {tuple(names): -math.prod(2 * planted[name] - 1 for name in names) for names in parities}
    assert uqp.solve(spins, vartype="SPIN", threads=1, time_limit=60).objective == -len(parities)
    squares = dimod.BQM("BINARY")
    for k, names in enumerate(parities):
        excess = sum(map(pyqubo.Binary, names)) - sum(planted[name] for name in names) % 2
        squares.update(((excess - 2 * pyqubo.LogEncInteger(f"q{k}", (0, size // 2))) ** 2).compile().to_bqm())
    result = solved(squares, seed)
    assert (result.objective, result.details["recovered"]["gates"]) == (0, len(parities))


@pytest.mark.parametrize("product", [143, 221])
def test_a_multiplication_circuit(product):
    bqm = dimod.generators.multiplication_circuit(5)
    bqm.fix_variables({f"p{k}": product >> k & 1 for k in range(10)})
    solution = solved(bqm, product).solution
    a, b = (sum(solution[f"{factor}{k}"] << k for k in range(5)) for factor in "ab")
    assert a * b == product


@pytest.mark.parametrize("seed", range(6))
def test_a_perfect_square_is_bounded_by_parity_and_divisibility(seed):
    import pyqubo

    rng, divisor = random.Random(seed), 1 + seed % 3
    numbers = [divisor * rng.randint(1, 5000) for _ in range(50)]
    square = sum(number * pyqubo.Spin(f"s{k}") for k, number in enumerate(numbers)) ** 2
    least = divisor * (sum(numbers) // divisor % 2)
    assert solved(square.compile().to_bqm(), seed).objective == least**2


@pytest.mark.parametrize("seed", range(4))
def test_an_embedding_still_fits(seed):
    bqm = dimod.generators.gnp_random_bqm(150, 0.04, "SPIN", random_state=seed)
    chip = dimod.StructureComposite(SimulatedAnnealingSampler(), list(bqm.variables), list(bqm.quadratic))
    with pytest.raises(dimod.exceptions.BinaryQuadraticModelStructureError):
        uqp.PresolveComposite(chip, effort="fast").sample(bqm)
    samples = uqp.PresolveComposite(chip, effort="fast").sample(bqm, no_new_products=True)
    assert 0 < samples.info["uqp_presolve"]["remaining"] < len(bqm.variables)
