"""Polynomials, pairs and tables, and the models of qubovert and Qiskit, against enumeration."""

import itertools
import math
import pickle
import random
from fractions import Fraction

import dimod
import numpy as np
import pandas as pd
import pytest

import uqp_presolve as uqp
from models import LABELS, assignments, optimum, random_bqm

DOMAINS = {"BINARY": (0, 1), "SPIN": (-1, 1)}
PRESOLVES = [{"effort": "none"}, {"only": "hansen"}, {}]


def random_polynomial(seed, labels, degree=4):
    rng = random.Random(seed)
    draw = rng.choice([lambda: rng.randint(-4, 4), lambda: rng.randint(-30, 30) / 10, lambda: rng.gauss(0, 1)])
    terms = {tuple(rng.sample(labels, rng.randint(0, degree))): draw() for _ in range(18)}
    return terms | {(label,): draw() or 9 for label in rng.sample(labels, len(labels))}


def value(polynomial, point):
    return sum(weight * math.prod(point[label] for label in key) for key, weight in polynomial.items())


def check(model, polynomial, domain, seed, offset=0, **options):
    """Solves a model at once and through its reduced model, and returns the result of presolve."""
    labels = {label for key in polynomial for label in key}
    pick = max if options.get("maximize") else min
    best = pick(value(polynomial, point) for point in assignments(labels, DOMAINS[domain])) + offset
    solved = uqp.solve(model, **options)
    assert set(solved.solution) == labels
    assert [solved.objective, value(polynomial, solved.solution) + offset] == pytest.approx([best] * 2)
    result = uqp.presolve(model, start=solved.solution, **PRESOLVES[seed % 3], **options)
    result = pickle.loads(pickle.dumps(result))
    rest = uqp.solve(result.model, **options)
    full = result.expand(rest.solution)
    assert [rest.objective + result.offset, value(polynomial, full) + offset] == pytest.approx([best] * 2)
    assert full.items() >= {(v, fixed) for v, fixed in result.fixed.items() if v in labels}
    return result


@pytest.mark.parametrize("seed", range(18))
@pytest.mark.parametrize("vartype", DOMAINS)
def test_polynomials(seed, vartype):
    labels = random.Random(seed).sample([*LABELS, "product@0", 'a"\\', "a,b", "Q"], 7)
    terms = random_polynomial(seed, labels, degree=2 + seed % 4)
    terms[labels[0], labels[1], labels[0]] = 2
    if seed % 2:
        result = check(dimod.BinaryPolynomial(terms, vartype), terms, vartype, seed)
        assert result.model.vartype.name == vartype
    else:
        result = check(terms, terms, vartype, seed, vartype=vartype, maximize=seed % 4 == 0)
    assert result.verify().remaining == result.remaining
    assert result.explain(labels[0])


@pytest.mark.parametrize("vartype", DOMAINS)
def test_a_polynomial_gets_product_variables_only_when_asked(vartype):
    terms = {tuple("abcd"): 3, tuple("bce"): -1.25, tuple("ae"): 2, **{(label,): 1 for label in "abcde"}}
    result = uqp.presolve(terms, vartype=vartype, effort="none")
    assert (result.model, result.offset, result.variables) == (terms, 0, list("abcde"))
    assert result.verify().steps == 0
    lowered = uqp.presolve(terms, vartype=vartype, effort="none", quadratic=True)
    assert max(map(len, lowered.model)) == 2
    assert "product@0" in lowered.variables


def test_repeated_terms_add_exactly():
    solved = uqp.solve({("a",): -0.1, ("a", "a"): -0.2, frozenset("abc"): Fraction(-1, 8), (): 10**20})
    assert Fraction(solved.exact_objective) == 10**20 - Fraction(425, 1000)


@pytest.mark.parametrize("seed", range(12))
def test_what_to_qubo_and_to_ising_return(seed):
    bqm = random_bqm(seed, size=7)
    pairs, offset = bqm.to_qubo()
    assert check((pairs, offset), pairs, "BINARY", seed, offset).offset == 0
    fields, couplings, offset = bqm.to_ising()
    terms = {(label,): field for label, field in fields.items()} | couplings
    assert len(check((fields, couplings, offset), terms, "SPIN", seed, offset).model) == 3
    assert len(check((fields, couplings), terms, "SPIN", seed).model) == 2
    assert uqp.solve(bqm.to_ising()).objective == pytest.approx(optimum(bqm))


@pytest.mark.parametrize("seed", range(6))
def test_lists_and_frames(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-9, 10, (6, 6)) / (1, 4)[seed % 2]
    terms = dict(np.ndenumerate(matrix))
    assert type(check(matrix.tolist(), terms, "BINARY", seed).model) is list
    check((matrix, 2.5), terms, "BINARY", seed, 2.5)

    labels = random.Random(seed).sample(LABELS, 6)
    axis = pd.Index(labels, tupleize_cols=False)
    frame = pd.DataFrame(matrix, index=axis, columns=axis).iloc[rng.permutation(6), rng.permutation(6)]
    result = check(frame, {(labels[i], labels[j]): q for (i, j), q in terms.items()}, "BINARY", seed)
    assert list(result.model.index) == list(result.model.columns) == result.variables

    fields, couplings = matrix.diagonal(), matrix - np.diag(matrix.diagonal())
    terms = {key[:1] if key[0] == key[1] else key: q for key, q in terms.items()}
    check((fields, couplings), terms, "SPIN", seed)
    check((fields.tolist(), couplings.tolist()), terms, "SPIN", seed)


def test_the_axes_of_a_frame():
    rows = [[-1, 5], [0, -2]]
    assert uqp.solve(pd.DataFrame(rows, columns=["a", "b"])).solution == {"a": 0, "b": 1}
    assert uqp.solve(pd.DataFrame(rows[::-1], index=[1, 0], columns=["0", "1"])).solution == {0: 0, 1: 1}
    assert uqp.solve(pd.DataFrame({"a": [-(2**60) - 1, 0], "b": [0.0, 0.5]})).objective == -(2**60) - 1
    with pytest.raises(uqp.ModelError, match="row 'c'"):
        uqp.solve(pd.DataFrame(rows, index=["a", "c"], columns=["a", "b"]))
    with pytest.raises(uqp.ModelError, match="list of entries"):
        uqp.solve(pd.DataFrame({"i": [0, 1, 0], "j": [1, 2, 2], "value": [1, 1, 1]}))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "name", ["QUBO", "QUSO", "PUBO", "PUSO", "PCBO", "PCSO", "QUBOMatrix", "QUSOMatrix", "PUBOMatrix", "PUSOMatrix"]
)
def test_qubovert(name, seed):
    qubovert = pytest.importorskip("qubovert")
    is_matrix, vartype = name.endswith("Matrix"), "SPIN" if name[2] == "S" else "BINARY"
    labels = random.Random(seed).sample(range(9) if is_matrix else [3, 0, "b", "a b", "x0", ("a", 1), ("a", 0)], 6)
    terms = random_polynomial(seed, labels, degree=2 if name[0] == "Q" else 4)
    model = getattr(qubovert.utils if is_matrix else qubovert, name)(terms)
    result = check(model, terms, vartype, seed)
    assert name[0] == "P" or type(result.model) is type(model)


def test_a_quso_of_pairs_alone_is_over_spins():
    qubovert = pytest.importorskip("qubovert")
    model = qubovert.QUSO({("a", "b"): 1, ("b", "c"): 2})
    assert uqp.solve(model).objective == -3
    with pytest.raises(uqp.OptionError, match="SPIN"):
        uqp.solve(model, vartype="BINARY")


def test_a_penalty_that_is_too_small_draws_a_warning():
    qubovert = pytest.importorskip("qubovert")
    a, b = qubovert.boolean_var("a"), qubovert.boolean_var("b")
    assert uqp.solve((-5 * a - 4 * b).add_constraint_eq_zero(a + b - 1, lam=9)).solution == {"a": 1, "b": 0}
    with pytest.warns(uqp.ModelWarning, match="lam"):
        uqp.solve((-5 * a - 4 * b).add_constraint_eq_zero(a + b - 1, lam=1))


@pytest.mark.parametrize("seed", range(9))
def test_pauli_operators(seed):
    operators = pytest.importorskip("qiskit.quantum_info")
    terms = random_polynomial(seed, range(6), degree=2 + seed % 2)
    operator = operators.SparsePauliOp.from_sparse_list([("Z" * len(k), k, c) for k, c in terms.items()], 6)
    assert type(check(operator, terms, "SPIN", seed).model) is type(operator)
    solved, energies = uqp.solve(operator), operator.to_matrix().diagonal().real
    state = sum(2**qubit for qubit, z in solved.solution.items() if z == -1)
    assert [solved.objective, energies[state]] == pytest.approx([energies.min()] * 2)


def test_what_is_no_ising_operator():
    operators = pytest.importorskip("qiskit.quantum_info")
    from qiskit.circuit import Parameter

    for labels, coefficients, cause in [
        (["ZZ", "XI"], [1, 1], r"X on the qubits \[1\]"),
        (["ZZ"], [1j], "not real"),
        (["ZI"], np.array([Parameter("t")], dtype=object), "assign its parameters"),
    ]:
        with pytest.raises(uqp.ModelError, match=cause):
            uqp.solve(operators.SparsePauliOp(labels, coefficients))


def random_program(seed):
    rng = random.Random(seed)
    program = pytest.importorskip("qiskit_optimization").QuadraticProgram("random")
    names = rng.sample(["x10", "x2", "end", "a b", "e1", "0", "x[1]"], 6)
    for name in names[:5]:
        program.binary_var(name)
    program.integer_var(-1, rng.randint(0, 2), names[5])

    def linear():
        return {name: rng.randint(-6, 6) / 2 for name in rng.sample(names, 4)}

    def products():
        return {tuple(rng.choices(names, k=2)): rng.randint(-4, 4) for _ in range(5)}

    rng.choice([program.minimize, program.maximize])(1.5, linear(), products())
    program.linear_constraint(linear(), rng.choice(["<=", ">=", "=="]), rng.randint(-2, 2), "same")
    program.quadratic_constraint(linear(), products(), rng.choice(["<=", ">="]), rng.randint(-2, 2), "same")
    return program


def best_value(program):
    domains = [range(int(v.lowerbound), int(v.upperbound) + 1) for v in program.variables]
    values = [program.objective.evaluate(list(x)) for x in itertools.product(*domains) if program.is_feasible(list(x))]
    return (max if program.objective.sense.name == "MAXIMIZE" else min)(values, default=None)


@pytest.mark.parametrize("seed", range(12))
def test_quadratic_programs(seed):
    program = random_program(seed)
    best, solved = best_value(program), uqp.solve(program)
    result = uqp.presolve(program, **PRESOLVES[seed % 3])
    rest = uqp.solve(result.model)
    assert solved.objective == rest.objective == best
    assert [variable.name for variable in result.model.variables] == result.variables
    if best is None:
        return
    for point in [solved.solution, result.expand([rest.solution[v] for v in result.variables])]:
        assert program.is_feasible(list(point.values()))
        assert program.objective.evaluate(point) == best


def test_what_to_ising_of_a_program_returns():
    program = pytest.importorskip("qiskit_optimization").QuadraticProgram()
    program.binary_var_list(3)
    program.minimize(4, [1, -2, -3], {(1, 2): 6})
    solved = uqp.solve(program.to_ising())
    assert (solved.objective, solved.solution) == (1, {0: 1, 1: 1, 2: -1})
    with pytest.raises(uqp.OptionError, match="its own sense"):
        uqp.solve(program, maximize=True)


def test_a_program_that_a_substitution_made_infeasible():
    program = pytest.importorskip("qiskit_optimization").QuadraticProgram()
    program.binary_var_list(2)
    program.linear_constraint([1, 0], ">=", 1)
    assert uqp.solve(program.substitute_variables({"x0": 0})).status == "infeasible"
