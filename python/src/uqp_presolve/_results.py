"""The results of presolve and solve. They hold all that they need in memory, and can be pickled."""

import html
import json
import os
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _program
from ._errors import Error, ModelError, OptionError, VerificationError, warn
from ._findings import Fixation, RecoveredRow, Verification, read_fixation, read_row
from ._job import RECORD, Job, Run, read_answer
from ._map import Map
from ._numbers import plain
from ._options import Label, flag
from ._path import PathSource
from ._program import OUTPUTS
from ._samples import Columns
from ._source import Reduced
from ._written import Written, expand_mixed, save

Status = Literal["optimal", "reduced", "infeasible", "stopped", "within-gap"]

# A notebook shows the report by itself only where that is cheap: it is recorded, or the run took at most this.
SECONDS_TO_REPEAT = 5
REPORT_HEIGHT = "720px"


class Result:
    """What presolve and solve both return."""

    def __init__(self, job: Job, run: Run) -> None:
        self._job, self._run, self._source = job, run, job.source
        self._record = {name: run.files[file] for name, file in RECORD.items() if file in run.files}
        answer = run.answer
        self.status: Status = answer["status"]
        self.remaining: int = answer["remaining"]
        """The number of variables that presolve left."""
        self.objective = self._number("objective")
        """The value of the best point known, or None. It is an int if it is whole."""
        self.exact_objective = Decimal(answer["objective"]) if "objective" in answer else None
        self.rounding_loss = self._number("rounding_loss") or 0
        """How much optimality the rounding of long floats can have cost."""
        self.widened_rows: int = answer.get("widened_rows", 0)
        """How many rows hold computed floats, and so are judged within the row tolerance."""
        self.row_miss = self._number("row_miss") or 0
        """The most by which the best point misses a row or a bound as it was written."""
        self.reason: str | None = answer.get("reason")
        """Why presolve found the model infeasible."""
        self.details = answer
        """The command line's JSON, with Decimal for its fractions, and the program's own names."""

    def _number(self, key: str) -> float | None:
        return plain(self._run.answer[key]) if key in self._run.answer else None

    @cached_property
    def labels(self) -> Sequence[Label]:
        """All the variables of the original model."""
        return self._source.labels[:]  # the caller may sort it

    @cached_property
    def solution(self) -> dict[Label, int] | None:
        """The best point known, over all labels."""
        values = self.details.get("solution")
        return None if values is None else self._source.solution(self._run.file, values)

    @cached_property
    def recovered_rows(self) -> list[RecoveredRow]:
        """The rows that were found as penalties in the objective."""
        return [read_row(row, self._run.file.labels_of) for row in self.details["recovered_rows"]]

    def _recorded(self, name: str) -> bytes:
        if name not in self._record:
            wanted = [name] if name == "report" else ["log", "fixations"]
            files = self._job.repeat(self._run, wanted).files
            self._record.update({name: files[RECORD[name]] for name in wanted})
        return self._record[name]

    @property
    def log(self) -> bytes:
        """The derivation log, as --log writes it."""
        return self._recorded("log")

    @property
    def _log_header(self) -> Any:
        return json.loads(self.log.partition(b"\n")[0])

    @cached_property
    def fixations(self) -> list[Fixation]:
        """Every fixation that presolve derived, in order."""
        lines = self._recorded("fixations").decode().splitlines()
        low = -1 if self._log_header["spin"] else 0
        file = self._source.named_file
        return [read_fixation(line, lambda values: self._source.from_program(file, values), low) for line in lines]

    def explain(
        self,
        label: Label,
        *,
        rules: str | Sequence[str] | None = None,
        limit: int | None = None,
        earlier: Literal["merged", "all"] | None = None,
    ) -> str:
        """Returns the steps that removed a variable, or the fixations of one that is left."""
        if label in self.labels:
            name = self._source.named_file.name_of(label)
        elif label in self._source.bit_labels:
            name = str(label)
        else:
            raise ModelError(f"the model has no variable {label!r}")
        flags = [*flag("rule", rules), *flag("limit", limit), *flag("earlier", earlier)]
        if "rewritten" in self.details and not self._is_in_log(name):
            return f"{name} was replaced as the model was read: {self.details['rewritten']}"
        return _program.run(["explain", *flags, "--", "log", name], {"log": self.log}).stdout.decode().rstrip()

    def _is_in_log(self, name: str) -> bool:
        variables = self._log_header["variables"] or []
        return any(variable == name or variable.startswith(name + "@") for variable in variables)

    def verify(self) -> Verification:
        """Checks the proof, or else the log of presolve, in exact arithmetic, or raises VerificationError."""
        return self._verify(None)

    def _verify(self, map_file: bytes | None) -> Verification:
        model = self._source.named_file
        log_name, map_name = str(self._job.proof or model.name + ".log"), model.name + ".map"
        arguments, inputs = ["verify", "--json"], {model.name: model.content}
        if self._job.proof is None:
            inputs[log_name] = self.log
        if map_file is not None:
            arguments.append(f"--map={map_name}")
            inputs[map_name] = map_file
        try:
            outcome = _program.run([*arguments, "--", model.name, log_name], inputs, self._job.progress)
        except ModelError as error:
            raise VerificationError(str(error)) from None
        answer = read_answer(outcome)
        objective, bound = (plain(answer[key]) if key in answer else None for key in ("objective", "bound"))
        return Verification(answer["steps"], answer["remaining"], answer["infeasible"], objective, bound)

    def report(self, path: str | os.PathLike[str] | None = None) -> str:
        """Returns the report as one HTML page, and also saves it if a path is given."""
        page = self._recorded("report")
        if path is not None:
            target = self._output_path(path)
            save(target.parent, {target.name: page})
        return page.decode()

    def _repr_html_(self) -> str | None:
        if "report" not in self._record and (self.status == "stopped" or self.details["seconds"] > SECONDS_TO_REPEAT):
            return None
        # The frame keeps the page's styles and scripts apart from the notebook's.
        style = f"width: 100%; height: {REPORT_HEIGHT}; border: 0"
        page = html.escape(self.report())
        return f'<iframe title="uqp-presolve" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def write(
        self,
        path: str | os.PathLike[str],
        form: str | None = None,
        *,
        format: str | None = None,
        warm_start: str | None = None,
        keep_integers: bool = False,
    ) -> Written:
        """Writes the reduced model with its map and warm start, as -o does with --as, --to and --warm-start.

        Only a quadratic file has product variables. With keep_integers, an integer stays one column,
        unless bits do better.
        """
        target = self._output_path(path)
        flags = [*flag("as", form), *flag("to", format), *flag("warm_start", warm_start)]
        flags += [] if keep_integers else ["--bits"]
        flags += self._job.time_limit if self.status == "stopped" else []
        run = self._job.run("presolve", self._source.named_file, [f"--output={OUTPUTS}{target.name}", *flags])
        for name in run.files:
            self._output_path(target.with_name(name))
        save(target.parent, run.files)
        for message in run.warnings:
            if message not in self._run.warnings:
                warn(message)
        return Written(target, self._source, run.files[target.name + ".map"], run.warnings)

    def _output_path(self, path: str | os.PathLike[str]) -> Path:
        target = Path(path).absolute()
        if not target.parent.is_dir():
            raise FileNotFoundError(f"there is no folder {target.parent}")
        if isinstance(self._source, PathSource) and target.resolve() == self._source.path.resolve():
            raise OptionError(f"{target} is the model itself, and is not replaced")
        return target


class Presolved(Result):
    """A presolved model. An optimum of `model` expands to an optimum of the original."""

    def __repr__(self) -> str:
        left = f"{self.remaining} of {self.details['variables']} variables left"
        return f"<Presolved: {self.status}, {left}, objective {self.objective}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name not in ("_reduced", "_map")}

    @cached_property
    def _map(self) -> Map:
        return Map(self._run.files[self._source.reduced_name + ".map"])

    @cached_property
    def _columns(self) -> Columns:
        return self._source.columns(self._map)

    @cached_property
    def _reduced(self) -> Reduced:
        content = self._run.files[self._source.reduced_name]
        return self._source.reduced(content, self._map, self._columns, self.rounding_loss)

    @property
    def model(self) -> Any:
        """The reduced model, of the kind that came in."""
        return self._reduced.model

    @property
    def offset(self) -> float:
        """What `model` lacks of the original's objective. It is 0 for a kind that has a place for a constant."""
        return self._reduced.offset

    @cached_property
    def variables(self) -> list[Label]:
        """The labels that are left, in the order of `model`. Row k of a reduced matrix is variables[k]."""
        bits = self._source.kept(self._map) if self._columns.places is None else list(self._columns.keys)
        return bits + self.carried

    @cached_property
    def carried(self) -> list[Label]:
        """The continuous and integer variables that a mixed model keeps as they were. They end `variables`."""
        return self._source.carried(self._map)

    @cached_property
    def _mixed_columns(self) -> Columns:
        return Columns(self.variables, np.zeros(len(self.variables), np.bool_))

    def _expand_mixed(self, values: Sequence[Any]) -> dict[Label, int]:
        count = len(self._columns.keys)
        return expand_mixed(
            self._source, self._map, [*self._columns.read_one(list(values[:count]))[0], *values[count:]]
        )

    @cached_property
    def fixed(self) -> dict[Label, int]:
        return self._source.from_program(self._run.file, self.details["fixed"])

    @cached_property
    def equal(self) -> dict[Label, Label]:
        """For each variable that was tied to another, that other."""
        return self._ties("equal")

    @cached_property
    def opposite(self) -> dict[Label, Label]:
        """For each variable that was tied to the complement of another, that other."""
        return self._ties("opposite")

    def _ties(self, key: str) -> dict[Label, Label]:
        labels = self._run.file.labels_of(name for pair in self.details[key] for name in pair)
        return dict(zip(labels[::2], labels[1::2]))

    @cached_property
    def eliminated(self) -> list[Label]:
        """The removed variables that depend on several others."""
        return self._run.file.labels_of(self.details["eliminated"])

    def expand(self, sample: Any = ()) -> dict[Label, int]:
        """Maps a sample of `model` to one over all labels. It is a mapping, or values in the order of `variables`."""
        self._check_feasible()
        if self._map.is_mixed:
            return self._expand_mixed(self._mixed_columns.in_order(sample))
        values = self._source.expand(self._map, self._columns.read_one(sample))
        return dict(zip(self._source.labels, values[0].tolist()))

    def expand_many(self, samples: Any) -> NDArray[Any]:
        """Maps a SampleSet, a DataFrame, an array or a list of samples at once.

        The result has a column for each of `labels`. For a SampleSet, its rows are those of the `record`.
        """
        self._check_feasible()
        if self._map.is_mixed:
            points = map(self._expand_mixed, self._mixed_columns.rows_in_order(samples))
            return np.array([[point[label] for label in self.labels] for point in points]).reshape(-1, len(self.labels))
        return np.ascontiguousarray(self._source.expand(self._map, self._columns.read_many(samples)))

    def verify(self) -> Verification:
        """Checks every step, and that they lead to the map which `expand` applies, or raises VerificationError."""
        if self._run.file.names is None and self._run.file.labels is not None:
            return self._verify(self._map.under_names_of(self._log_header))
        return self._verify(self._map.content)

    def _check_feasible(self) -> None:
        if self.status == "infeasible":
            raise Error(f"the model is infeasible, so no sample expands: {self.reason}")


class ListedSolution(NamedTuple):
    objective: float
    solution: dict[Label, int]


class Solved(Result):
    """The best point that the tree found, and a bound on the optimum."""

    def __init__(self, job: Job, run: Run) -> None:
        super().__init__(job, run)
        self.bound = self._number("bound")
        """No point is better than this. It is None for an infeasible model."""
        self.gap = self._number("gap")
        """The distance from the bound to the objective as a share of that, or None."""
        self.gap_abs = self._number("gap_abs")
        self.nodes: int = run.answer["nodes"]
        self.solutions_complete: bool | None = run.answer.get("solutions_complete")
        """Whether no other point belongs in `solutions`. It is None if no list was asked for."""

    @cached_property
    def solutions(self) -> list[ListedSolution]:
        """The points that `solutions=` or `all_optima=` asked for, best first."""
        return [
            ListedSolution(plain(entry["objective"]), self._source.solution(self._run.file, entry["solution"]))
            for entry in self.details.get("solutions", [])
        ]

    def __repr__(self) -> str:
        return f"<Solved: {self.status}, objective {self.objective}, bound {self.bound}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `presolve` or `solve`. Its `result` is what they would return at a time limit."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"{self.result!r} is this exception's `result`; at a prompt, it is sys.last_value.result"
