import itertools
import random

import dimod
import pytest

import uqp_presolve as uqp
from models import LABELS

ROW_LABELS = ["capacity", "end", "v_end", 7, ("row", 1), "c1", "c2", "recovered1", "a b", "a_b", "e1"]


def random_cqm(seed, integers=0):
    rng = random.Random(seed)
    cqm, labels = dimod.CQM(), rng.sample(LABELS, 8)
    for k, label in enumerate(labels):
        if k >= len(labels) - integers:
            lower = rng.randint(-2, 2)
            cqm.add_variable("INTEGER", label, lower_bound=lower, upper_bound=lower + rng.randint(0, 4))
            continue
        vartype = "BINARY" if k < 3 else rng.choice(["BINARY", "SPIN", "INTEGER"])
        cqm.add_variable(vartype, label, **({"upper_bound": 1} if vartype == "INTEGER" else {}))

    def terms(products):
        linear = [(v, rng.randint(-6, 6) / 4) for v in rng.sample(labels, 6)]
        pairs = rng.sample(list(itertools.combinations(labels, 2)), products)
        return [*linear, *((u, v, rng.randint(-6, 6) / 2) for u, v in pairs), (rng.randint(-1, 1),)]

    squares = [(v, v, rng.randint(-2, 2)) for v in labels if cqm.vartype(v) is dimod.INTEGER]
    cqm.set_objective(terms(14) + squares)
    first, *others = rng.sample(ROW_LABELS, rng.randint(1, 4))
    if rng.random() < 0.6:
        cqm.add_discrete(labels[:3], label=first)
    for label in others:
        sense = rng.choice(["<=", ">=", "<=", ">=", "=="])
        cqm.add_constraint(terms(rng.choice([0, 2])), sense, rhs=rng.randint(-2, 2) / 2, label=label)
    return cqm


def feasible_points(cqm):
    """Returns (energy, sample) pairs, the best first."""
    if not cqm.variables:
        holds = {"<=": lambda rhs: rhs >= 0, ">=": lambda rhs: rhs <= 0, "==": lambda rhs: rhs == 0}
        feasible = all(holds[row.sense.value](row.rhs) for row in cqm.constraints.values())
        return [(cqm.objective.offset, {})] * feasible
    samples = dimod.ExactCQMSolver().sample_cqm(cqm)
    return [(row.energy, row.sample) for row in samples.data() if row.is_feasible]


@pytest.mark.parametrize("seed", range(60))
def test_cqm_agrees_with_the_exact_solver(seed):
    cqm = random_cqm(seed)
    points, solved = feasible_points(cqm), uqp.solve(cqm)
    result = uqp.presolve(cqm, effort=["none", "fast", "default"][seed % 3])
    reduced_points = feasible_points(result.model)
    if not points:
        assert (solved.status, solved.solution, solved.objective) == ("infeasible", None, None)
        assert not reduced_points
        return
    assert cqm.check_feasible(solved.solution)
    assert solved.objective == cqm.objective.energy(solved.solution) == points[0][0] == reduced_points[0][0]
    for energy, sample in reduced_points[:10]:
        full = result.expand(sample)
        assert cqm.check_feasible(full)
        assert cqm.objective.energy(full) == energy or (result.recovered_rows and energy > points[0][0])
        assert full.items() >= result.fixed.items()
    assert all(result.model.vartype(v) is cqm.vartype(v) for v in result.model.variables)
    for label, row in result.model.constraints.items():
        assert label in cqm.constraints
        assert row.sense is cqm.constraints[label].sense or seed % 3  # the rules may rewrite a row


@pytest.mark.parametrize("seed", range(40))
def test_bounded_integers_agree_with_enumeration(seed):
    cqm = random_cqm(seed, integers=2)
    domains = [
        (-1, 1) if cqm.vartype(v) is dimod.SPIN else range(int(cqm.lower_bound(v)), int(cqm.upper_bound(v)) + 1)
        for v in cqm.variables
    ]
    everything = dimod.SampleSet.from_samples_cqm((list(itertools.product(*domains)), cqm.variables), cqm)
    points = everything.filter(lambda row: row.is_feasible)
    sampled = uqp.Sampler().sample_cqm(cqm)
    result = uqp.presolve(cqm, effort=["none", "fast", "default"][seed % 3])
    assert result.verify().remaining == result.remaining or not len(points)
    reduced_points = feasible_points(result.model)
    if not len(points):
        assert (len(sampled), reduced_points) == (0, [])
        return
    assert sampled.first.is_feasible
    assert sampled.first.energy == points.first.energy == reduced_points[0][0]
    rows = result.expand_many([sample for _, sample in reduced_points])
    expanded = dimod.SampleSet.from_samples_cqm((rows, result.labels), cqm)
    assert expanded.record.is_feasible.all()
    assert expanded.record.energy.tolist() == [energy for energy, _ in reduced_points]
    start = points.samples()[-1]
    assert uqp.presolve(cqm, effort="none", start=start).objective <= cqm.objective.energy(start)
    assert result.explain(cqm.variables[-1])


def test_the_bits_of_an_integer_are_named_after_it():
    count = dimod.Integer(("count", 1), lower_bound=100, upper_bound=400)
    cqm = dimod.CQM()
    cqm.set_objective((count - 300) ** 2)
    result = uqp.presolve(cqm, effort="none")
    assert result.variables == list(result.model.variables) == [f"(count,1)@{k}" for k in range(9)]
    assert result.expand([1] * 9) == {("count", 1): 400}
    assert result.explain("(count,1)@3")
    assert uqp.Sampler().sample_cqm(cqm).first.sample == {("count", 1): 300}


def test_a_recovered_range_becomes_two_constraints():
    weights = dict(zip("abcdefgh", [3, 5, 4, 7, 6, 3, 8, 5]))
    bqm = dimod.BQM({v: (-1) ** k * 4 for k, v in enumerate(weights)}, {("a", "b"): 3, ("c", "f"): -2}, 0, "BINARY")
    bqm.add_linear_inequality_constraint(list(weights.items()), 50, "load", lb=10, ub=25)
    cqm = dimod.CQM.from_bqm(bqm)
    cqm.add_constraint(dimod.Binary("y") + dimod.Binary("z") <= 1)
    result = uqp.presolve(cqm, only="repair")
    sides = {(row.sense.value, row.rhs) for label, row in result.model.constraints.items() if "recovered" in label}
    assert sides == {("<=", 25), (">=", 10)}


def test_a_constraint_without_a_finite_side_forbids_nothing():
    cqm = dimod.CQM()
    cqm.add_constraint(sum(dimod.Binaries("ab")) <= float("inf"))
    assert uqp.presolve(cqm, effort="none").model.check_feasible({"a": 1, "b": 1})


def test_rows_keep_their_labels_units_and_marks():
    a, b, c = dimod.Binaries("abc")
    s = dimod.Spin("s")
    cqm = dimod.CQM()
    cqm.set_objective(1000 / 7 * a * s - 2 / 3 * b + 3)
    cqm.add_discrete("abc", label=("pick", 1))
    for label in ROW_LABELS:
        cqm.add_constraint(0.25 * a + 0.1 * b - 1.5 * s + 0.3 * b * c >= -1.4, label=label)
    reduced = uqp.presolve(cqm, effort="none").model
    assert list(reduced.constraints) == list(cqm.constraints)
    assert set(reduced.discrete) == {("pick", 1)}
    for label in ROW_LABELS:
        row = reduced.constraints[label]
        assert (row.lhs.linear["a"], row.lhs.linear["s"], row.lhs.quadratic["b", "c"], row.rhs) == (
            0.25,
            -1.5,
            0.3,
            -1.4,
        )
    assert dict(reduced.objective.linear) == {"a": 0, "s": 0, "b": -2 / 3, "c": 0}
    assert (reduced.objective.quadratic["a", "s"], reduced.objective.offset) == (1000 / 7, 3)


def test_maximization():
    a, b = dimod.Binaries("ab")
    cqm = dimod.CQM()
    cqm.set_objective(2 * a + 3 * b)
    cqm.add_constraint(a + b <= 1)
    assert uqp.solve(cqm, maximize=True).solution == {"a": 0, "b": 1}
    assert dict(uqp.presolve(cqm, maximize=True, effort="none").model.objective.linear) == {"a": 2, "b": 3}


def test_an_infeasible_model_says_why():
    cqm = dimod.CQM()
    cqm.add_constraint(sum(dimod.Binaries("ab")) >= 3, label="crowd")
    result = uqp.presolve(cqm)
    assert result.status == "infeasible"
    assert result.verify().infeasible
    with pytest.raises(uqp.Error, match="crowd"):
        result.expand({})


@pytest.mark.parametrize(
    ("row", "keywords", "cause"),
    [
        (dimod.Real("r") <= 1, {}, "'r' is REAL"),
        (dimod.Integer("endless") * dimod.Binary("b") >= 1, {}, "endless"),
        (dimod.Binary("b") <= 1, {"weight": 2}, "'limit' is soft"),
        (float("nan") * dimod.Binary("b") <= 1, {}, "'limit'.*finite"),
    ],
)
def test_refusals_name_their_cause(row, keywords, cause):
    cqm = dimod.CQM()
    cqm.add_constraint(row, label="limit", **keywords)
    with pytest.raises(uqp.ModelError, match=cause):
        uqp.presolve(cqm)
