import concurrent.futures
import unittest

import dimod
import dimod.testing
import pytest
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSampler

import uqp_presolve as uqp
from models import frustrated, knapsack, optimum, random_bqm


def emptying_composite():
    return uqp.PresolveComposite(dimod.ExactSolver())


def passing_composite():
    return uqp.PresolveComposite(dimod.ExactSolver(), effort="none")


@dimod.testing.load_sampler_bqm_tests(uqp.Sampler)
@dimod.testing.load_sampler_bqm_tests(emptying_composite)
@dimod.testing.load_sampler_bqm_tests(passing_composite)
class TestConformance(unittest.TestCase):
    def test_interfaces(self):
        dimod.testing.assert_sampler_api(uqp.Sampler())
        dimod.testing.assert_sampler_api(emptying_composite())
        dimod.testing.assert_composite_api(emptying_composite())


@pytest.mark.parametrize("seed", range(10))
def test_samplers_find_the_optimum(seed):
    bqm = random_bqm(seed, size=12)
    for sampler in [uqp.Sampler(), uqp.PresolveComposite(dimod.ExactSolver(), effort="fast")]:
        samples = sampler.sample(bqm)
        dimod.testing.assert_sampleset_energies(samples, bqm)
        assert samples.first.energy == pytest.approx(optimum(bqm))


def test_an_emptied_model_never_calls_the_child():
    child, bqm = dimod.TrackingComposite(dimod.ExactSolver()), frustrated(8)
    samples = uqp.PresolveComposite(child).sample(bqm, num_reads=7)
    assert child.inputs == []
    assert (samples.first.energy, samples.first.num_occurrences) == (optimum(bqm), 7)
    assert samples.info["uqp_presolve"] == {"status": "optimal", "variables": 8, "remaining": 0}


def test_the_child_gets_its_parameters_and_keeps_its_vectors():
    bqm = frustrated(20)
    bqm.add_linear("easy", 5)
    child = dimod.TrackingComposite(SteepestDescentSampler())
    composite = uqp.PresolveComposite(child, include_best=False)
    start = dict.fromkeys(bqm.variables, 1)
    for states in [start, dimod.SampleSet.from_samples_bqm(start, bqm)]:
        samples = composite.sample(bqm, effort="fast", initial_states=states, num_reads=3, seed=4)
        assert "easy" not in child.input["bqm"].variables
        assert child.input["seed"] == 4
        assert samples.record.num_steps.tolist() == child.output.record.num_steps.tolist()
        assert samples.record.energy.tolist() == child.output.record.energy.tolist()


def test_slack_bits_are_set_anew():
    bqm = knapsack(30)
    child = dimod.TrackingComposite(SimulatedAnnealingSampler())
    samples = uqp.PresolveComposite(child, effort="fast").sample(bqm, num_reads=20, seed=1)
    dimod.testing.assert_sampleset_energies(samples, bqm)
    assert len(samples) == 20
    assert samples.first.energy <= child.output.first.energy


def test_a_better_point_of_presolve_takes_the_place_of_the_worst_sample():
    bqm, parameters = knapsack(30), {"num_reads": 5, "num_sweeps": 1, "seed": 1}
    own, mixed = (
        uqp.PresolveComposite(SimulatedAnnealingSampler(), effort="fast", include_best=include).sample(
            bqm, **parameters
        )
        for include in (False, True)
    )
    dimod.testing.assert_sampleset_energies(mixed, bqm)
    known, worst = uqp.presolve(bqm, effort="fast").objective, own.record.energy.argmax()
    expected = own.record.energy.tolist()
    expected[worst] = known
    assert known < own.first.energy
    assert mixed.record.energy.tolist() == expected
    assert mixed.info["uqp_presolve"]["own_sample"] == worst
    assert "own_sample" not in own.info["uqp_presolve"]


def test_a_child_that_answers_later_is_not_waited_for():
    future = concurrent.futures.Future()

    class Remote(dimod.NullSampler):
        def sample(self, bqm):
            self.bqm = bqm
            return dimod.SampleSet.from_future(future)

    bqm, child = frustrated(6), Remote()
    samples = uqp.PresolveComposite(child, effort="none").sample(bqm)
    assert not samples.done()
    future.set_result(dimod.ExactSolver().sample(child.bqm))
    assert samples.first.energy == optimum(bqm)


def test_a_child_without_samples():
    assert len(uqp.PresolveComposite(dimod.NullSampler(), effort="none").sample(frustrated(4))) == 0


def test_sample_cqm():
    a, b = dimod.Binaries("ab")
    cqm = dimod.CQM()
    cqm.set_objective(-2 * a - 3 * b)
    cqm.add_constraint(a + b <= 1)
    first = uqp.Sampler().sample_cqm(cqm).first
    assert (first.sample, first.energy, first.is_feasible) == ({"a": 0, "b": 1}, -3, True)
    cqm.add_constraint(a + b >= 2)
    samples = uqp.Sampler().sample_cqm(cqm)
    assert len(samples.filter(lambda row: row.is_feasible)) == 0
    assert samples.info["uqp_presolve"]["status"] == "infeasible"


def test_unknown_parameters_are_reported_in_dimods_way():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        uqp.Sampler().sample(frustrated(3), num_reads=5)
