"""presolve and solve."""

import re
from typing import TYPE_CHECKING, Any, TypeVar

from ._errors import warn
from ._job import Job
from ._long import is_long, solve_long
from ._options import PresolveOptions, SolveOptions, check_names
from ._program import OUTPUTS
from ._results import Interrupted, Presolved, Result, Solved

if TYPE_CHECKING:
    from typing_extensions import Unpack

R = TypeVar("R", bound=Result)

# What the program says of the reduced model's file to users of other solvers. This package reads that file itself.
WRITING_WARNING = re.compile(
    r"where another program reports|the file has (quadratic terms|binary variables)|the written model is beyond"
    r"|vertex \d+ was added|in row .* a binary outweighs"
)


def presolve(model: Any, *, quadratic: bool = False, **options: "Unpack[PresolveOptions]") -> Presolved:
    """Shrinks a model, and keeps at least one optimum.

    The model is one of these, and the reduced model is of the same kind:
        dimod's BQM, CQM or BinaryPolynomial, or a model of qubovert;
        a dict of terms of any degree, (Q, offset), (h, J) or (h, J, offset);
        a matrix Q for x'Qx: NumPy's, SciPy's, nested lists or a DataFrame;
        Qiskit's QuadraticProgram, or its SparsePauliOp of Z terms;
        a networkx graph for Max-Cut, or the path of a file.

    Keywords:
        effort: "none", "fast", "default" or "max".
        keep: "one" optimum, or "all".
        only, disable: Rules by name.
        preset: "paper" for Gueye and Michelon's method alone.
        quadratic: Bring a polynomial of a higher degree down to two, by product variables.
        no_new_products: Leave only products that the model has, so that its embedding still fits.
        time_limit: Seconds, after which the status is "stopped".
        threads, seed: The cores to use, and the seed of the heuristics.
        start: A known solution. A mapping that has only some labels is completed.
        maximize, vartype: The sense, and "BINARY" or "SPIN", where the model states none.
        format, problem, decimal, triangles, encoding: How to read a file.
        row_tolerance: How far a row of computed floats may be missed, relative to its largest number. 0 is exact.
        record: Keep the log and the report now, instead of running again when they are wanted.
        progress: False for silence, or a function that is given each line.

    Raises:
        ModelError: The model was refused.
        OptionError: An option has a value that cannot be used.
        Interrupted: Ctrl-C came. It is a KeyboardInterrupt whose `result` has the best point so far.
    """
    check_names("presolve", options, PresolveOptions)
    job = Job("presolve", model, options)
    form = "quadratic" if quadratic else job.source.keep_degree()
    run = job.first_run([f"--output={OUTPUTS}{job.source.reduced_name}", f"--as={form}", "--warm-start=none"])
    run.warnings = [message for message in run.warnings if not WRITING_WARNING.match(message)]
    return _finish(Presolved(job, run))


def solve(model: Any, **options: "Unpack[SolveOptions]") -> Solved:
    """Presolves a model, and solves the rest by branch-and-bound.

    It takes the models and the keywords of `presolve`, and these:
        method, branch: The bound of the tree and its branching rule.
        gap, gap_abs: Stop within a relative or an absolute gap.
        solutions, all_optima: List so many of the best points, or every optimum, in the result's `solutions`.
        proof: A file to write a proof of the answer to. The result's `verify` checks it.
        checkpoint, resume: A file to keep the search in, and one to go on from.
        executor: A Dask client or a concurrent.futures executor to spread the search over.
        workers, slice_time: How many tasks it runs at once, and the seconds of the longest.
    """
    check_names("solve", options, SolveOptions)
    if is_long(options):
        return _finish(solve_long(model, options))
    job = Job("solve", model, options)
    return _finish(Solved(job, job.first_run()))


def _finish(result: R) -> R:
    job, run = result._job, result._run
    for message in run.warnings:
        warn(message)
    if run.was_interrupted:
        raise Interrupted(result)
    job.source.check(lambda: result.solution)
    if callable(job.progress):  # so that it is called in the shortest run too
        job.progress(_last_line(result))
    return result


def _last_line(result: Result) -> str:
    best = "no feasible point known" if result.objective is None else f"best {result.objective}"
    if isinstance(result, Solved) and result.bound is not None:
        return f"{result.status}: {result.nodes:,} nodes; {best}, bound {result.bound}"
    return f"{result.status}: {result.remaining:,} variables left; {best}"
