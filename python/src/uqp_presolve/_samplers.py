"""presolve and solve as dimod samplers. This is the one module that needs dimod to be imported."""

from typing import TYPE_CHECKING, Any

import dimod
import numpy as np

from ._api import presolve, solve
from ._options import PresolveOptions, ReadingOptions, SolveOptions, check_names
from ._results import Presolved, Solved

if TYPE_CHECKING:
    from typing_extensions import Unpack

INFO_KEY = "uqp_presolve"


def _check_defaults(sampler: str, options: Any, known: type) -> None:
    check_names(sampler, options, known)
    for name in options:
        if name in ReadingOptions.__annotations__:
            raise TypeError(f"{sampler}() takes no {name!r}: a sampler minimizes the model as it is")


class PresolveComposite(dimod.ComposedSampler):  # type: ignore[misc]
    """Presolves a model, lets the child sample what is left, and expands the child's samples.

    The other keywords are those of `presolve`. The samples have their energies in the
    original model. If presolve knows a better point than all of the child's, it takes the
    place of the worst, unless `include_best` is off. If nothing is left, the child is not called.
    """

    def __init__(self, child: Any, *, include_best: bool = True, **options: "Unpack[PresolveOptions]") -> None:
        _check_defaults("PresolveComposite", options, PresolveOptions)
        self._children = [child]
        self._include_best = include_best
        self._options: dict[str, Any] = {"record": False, **options}

    @property
    def children(self) -> list[Any]:
        return self._children

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {**self.child.parameters, "effort": []}

    @property
    def properties(self) -> dict[str, Any]:
        return {"child_properties": dict(self.child.properties)}

    def sample(self, bqm: Any, *, effort: str | None = None, **parameters: Any) -> Any:
        """Returns a SampleSet. All parameters but `effort` go to the child."""
        result = presolve(bqm, **(self._options if effort is None else self._options | {"effort": effort}))
        if result.remaining == 0:
            samples = result.expand_many([()]), result.labels
            info = {INFO_KEY: _presolve_info(result)}
            reads = parameters.get("num_reads") or 1
            return dimod.SampleSet.from_samples_bqm(samples, bqm, info=info, num_occurrences=[reads])
        if parameters.get("initial_states") is not None:
            parameters["initial_states"] = _restrict(parameters["initial_states"], result)
        answer = self.child.sample(result.model, **parameters)
        if answer.done():
            return _expand(answer, result, bqm, self._include_best)
        original = bqm.copy()  # the caller may change the model before the child answers
        return dimod.SampleSet.from_future(answer, lambda answer: _expand(answer, result, original, self._include_best))


def _presolve_info(result: Presolved) -> dict[str, Any]:
    return {"status": result.status, "variables": len(result.labels), "remaining": result.remaining}


def _restrict(states: Any, result: Presolved) -> Any:
    """Keeps the columns of the variables that are left."""
    if isinstance(states, dimod.SampleSet):
        return dimod.keep_variables(states, [label for label in result.variables if label in states.variables])
    values, labels = dimod.as_samples(states)
    left = set(result.variables)
    columns = [k for k, label in enumerate(labels) if label in left]
    return values[:, columns], [labels[k] for k in columns]


def _expand(answer: Any, result: Presolved, bqm: Any, include_best: bool) -> Any:
    vectors = {name: values for name, values in answer.data_vectors.items() if name != "energy"}
    samples = result.expand_many(answer), result.labels
    info = {**answer.info, INFO_KEY: _presolve_info(result)}
    energies = bqm.energies(samples)
    best = result.solution if include_best and len(energies) else None
    if best is not None and bqm.energy(best) < energies.min():
        worst = int(energies.argmax())
        samples[0][worst] = [best[label] for label in result.labels]
        energies[worst] = bqm.energy(best)
        info[INFO_KEY]["own_sample"] = worst
    return dimod.SampleSet.from_samples(samples, bqm.vartype, energies, info=info, **vectors)


class Sampler(dimod.Sampler):  # type: ignore[misc]
    """Solves a model, and returns the best point as one sample.

    The keywords of `solve` may be given here and to each call. The SampleSet's
    info["uqp_presolve"] has the `status`, and the `bound` on the optimum.
    """

    def __init__(self, **options: "Unpack[SolveOptions]") -> None:
        _check_defaults("Sampler", options, SolveOptions)
        self._options = {"record": False, **options}

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in SolveOptions.__annotations__ if name not in ReadingOptions.__annotations__}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        samples, info = self._solve(bqm, parameters)
        return dimod.SampleSet.from_samples(samples, bqm.vartype, bqm.energies(samples), info=info)

    def sample_cqm(self, cqm: Any, **parameters: Any) -> Any:
        """Returns no sample if no feasible point is known."""
        samples, info = self._solve(cqm, parameters)
        if len(samples[0]):
            return dimod.SampleSet.from_samples_cqm(samples, cqm, info=info)
        satisfied = np.empty((0, len(cqm.constraints)), dtype=np.bool_)
        info["constraint_labels"] = list(cqm.constraints)
        return dimod.SampleSet.from_samples(
            samples, "INTEGER", [], info=info, is_satisfied=satisfied, is_feasible=satisfied.all(axis=1)
        )

    def _solve(self, model: Any, parameters: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        result: Solved = solve(model, **(self._options | self.remove_unknown_kwargs(**parameters)))
        rows = [] if result.solution is None else [[result.solution[label] for label in result.labels]]
        dtype = np.int8 if isinstance(model, dimod.BinaryQuadraticModel) else np.int64
        values = np.array(rows, dtype=dtype).reshape(len(rows), len(result.labels))
        info = {"status": result.status, "bound": result.bound, "nodes": result.nodes}
        return (values, result.labels), {INFO_KEY: info}
