"""Errors, warnings, progress and interruption."""

import _thread
import os
import subprocess
import sys
import tempfile
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import uqp_presolve as uqp
from models import frustrated
from uqp_presolve import _progress

PAIRS = {("a", "b"): 1}


@pytest.mark.parametrize(
    ("model", "options", "error", "cause"),
    [
        ({"a": 1}, {}, uqp.ModelError, "a pair of labels"),
        ({("a", "b"): float("nan")}, {}, uqp.ModelError, r"\('a', 'b'\).*finite"),
        ({("a", "b"): "1"}, {}, uqp.ModelError, "a real number, not '1'"),
        ({("a", "b"): Fraction(1, 3)}, {}, uqp.ModelError, "1/3 is no finite decimal"),
        (np.ones((2, 3)), {}, uqp.ModelError, "square"),
        (np.eye(2) * 1j, {}, uqp.ModelError, "complex"),
        (np.array([[0, np.inf], [0, 0]]), {}, uqp.ModelError, r"\(0, 1\)"),
        (nx.DiGraph(), {}, uqp.ModelError, "undirected"),
        (3, {}, TypeError, "not int"),
        ("missing.lp", {}, FileNotFoundError, "missing.lp"),
        (PAIRS, {"effort": "huge"}, uqp.OptionError, "none, fast, default, max"),
        (PAIRS, {"only": ["magic"]}, uqp.OptionError, "magic"),
        (PAIRS, {"efort": "fast"}, TypeError, "did you mean 'effort'"),
        (PAIRS, {"time_limit": 0}, uqp.OptionError, "positive"),
        (PAIRS, {"format": "lp"}, uqp.OptionError, "read a file"),
        (PAIRS, {"start": {"a": 1}}, uqp.ModelError, "start.*'b'"),
        (frustrated(2), {"vartype": "BINARY"}, uqp.OptionError, "SPIN"),
    ],
)
def test_errors_name_their_cause(model, options, error, cause):
    with pytest.raises(error, match=cause):
        uqp.solve(model, **options)


def test_a_bad_file_is_named_with_its_line(tmp_path):
    (tmp_path / "bad.lp").write_text("min a + b\nst a + b >= >= 1\nbin a b\nend\n")
    with pytest.raises(uqp.ModelError, match=r"^bad\.lp:2"):
        uqp.presolve(tmp_path / "bad.lp")


def test_warnings_point_at_the_caller(tmp_path):
    (tmp_path / "loop.mc").write_text("2 2\n1 2 1\n1 1 4\n")
    with pytest.warns(uqp.ModelWarning, match="loop.mc") as caught:
        assert uqp.presolve(tmp_path / "loop.mc").verify()
    assert [warning.filename for warning in caught] == [__file__]


def test_a_missing_program(monkeypatch, tmp_path):
    monkeypatch.setenv("UQP_PRESOLVE_PROGRAM", str(tmp_path / "nothing"))
    with pytest.raises(uqp.Error, match="cannot run"):
        uqp.solve(PAIRS)


def test_a_start_becomes_the_incumbent():
    bqm = frustrated(12)
    start = {v: (-1) ** (v // 3) for v in reversed(range(12))}
    assert uqp.presolve(bqm, effort="none", start=start).solution == start


@pytest.mark.parametrize("name", ["gap", "gap_abs"])
def test_a_gap_ends_the_search(name):
    allowed = {"gap": 0.9, "gap_abs": 2000}[name]
    solved = uqp.solve(frustrated(70), effort="none", threads=1, **{name: allowed})
    assert 0 < getattr(solved, name) <= allowed
    assert solved.gap_abs == solved.objective - solved.bound


def test_a_stopped_run_shows_progress_and_keeps_its_record(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    bqm = frustrated(200)
    solved = uqp.solve(bqm, time_limit=0.5, threads=1)
    assert solved.status == "stopped"
    assert solved.bound < solved.objective == bqm.energy(solved.solution)
    assert "uqp-presolve [0 s]" in capsys.readouterr().err
    monkeypatch.setenv("UQP_PRESOLVE_PROGRAM", "nothing")
    assert solved.log.startswith(b'{"format":"uqp-presolve log"')


@pytest.mark.skipif(os.name == "nt", reason="asks for child processes in the way of POSIX")
def test_an_interrupt_leaves_no_process_and_no_file(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(_progress.ProgressDisplay, "refresh", lambda _: _thread.interrupt_main())
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1])
    with pytest.raises(KeyboardInterrupt):
        uqp.solve(frustrated(200), threads=1, record=True)
    assert list(tmp_path.iterdir()) == []
    (process,) = started
    with pytest.raises(ChildProcessError):
        os.waitpid(process.pid, os.WNOHANG)


def test_numpy_is_the_only_library_imported():
    script = """
import sys
sys.modules["dimod"] = None
import uqp_presolve as uqp
from uqp_presolve import *
assert solve({(0, 0): -1}).objective == -1
assert not {"scipy", "networkx", "typing_extensions"} & set(sys.modules)
try:
    uqp.Sampler
except ImportError as error:
    print(error)
"""
    output = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout
    assert output == "Sampler needs dimod: pip install dimod\n"
