"""A step that fails or is slow costs only its own part of the answer."""

import json
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy
from flint import ctx

from eigenvariety import CheckFailed, InputError, LimitReached, solve
from eigenvariety.cli import solve as command
from eigenvariety.cli.main import main
from eigenvariety.solver import answering, arguments
from eigenvariety.solver.closed_forms import methods as solutions
from eigenvariety.solver.equilibria import finder
from eigenvariety.solver.escape.decide import escape
from eigenvariety.solver.result import Result

pytestmark = pytest.mark.usefixtures("forgiving_steps")
TRIANGULAR = "x' = -x; y' = y + x^2"
NO_CLOSED_FORM = "x' = y; y' = -x - y + x^2"


def failing(error):
    def fail(*_):
        raise error

    return fail


def stuck(*_):
    time.sleep(600)


@pytest.mark.parametrize("error", [CheckFailed("it is wrong"), ZeroDivisionError("it is wrong")])
def test_the_next_method_follows_one_that_fails(monkeypatch, error):
    right = solve(TRIANGULAR, degree=2, at=(1, 1))
    assert "failures" not in right.to_json()
    monkeypatch.setattr(solutions, "solve_triangular", failing(error))
    result = solve(TRIANGULAR, degree=2, at=(1, 1))
    assert result.method != right.method
    assert np.allclose(result.evaluate([1, 2]), right.evaluate([1, 2]))
    (failure,) = result.to_json()["failures"]
    assert failure.startswith("the closed form of a triangular system: ")
    assert failure.endswith("it is wrong")
    assert failure in str(result)
    assert "failed" in result.latex()


def test_failed_equilibria_leave_the_escapes_and_the_state(monkeypatch, capsys):
    monkeypatch.setattr(finder, "by_resultants", failing(ArithmeticError("no")))
    assert main(["solve", NO_CLOSED_FORM, "--at=3,3", "--time", "1/10", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["failures"] == ["the equilibria: ArithmeticError: no"]
    assert (document["equilibria"], document["escape_status"]["forward"]) == (None, "finite")
    assert document["state"]


def test_a_failed_escape_leaves_the_other_and_the_rest(monkeypatch):
    def backward_only(given, spectrum, form, direction, rest):
        if direction > 0:
            raise CheckFailed("no")
        return escape(given, spectrum, form, direction, rest)

    monkeypatch.setattr(answering, "escape", backward_only)
    result = solve("x' = x^2", at=[-1])
    assert [escape.status for escape in result.escape.values()] == ["undecided", "finite"]
    assert result.failures == ("the forward escape: no",)
    assert result.solution
    assert len(result.equilibria) == 1


def test_slow_equilibria_are_left_out_unless_the_caller_gives_them_time(monkeypatch):
    monkeypatch.setattr(arguments, "SIDE_SECONDS", 0.05)
    find = finder.by_resultants
    monkeypatch.setattr(finder, "by_resultants", lambda system: time.sleep(0.2) or find(system))
    result = solve("x' = -x*y; y' = x*y")
    assert (result.equilibria, result.stopped, len(result.first_integrals)) == (None, None, 1)
    assert result.to_json()["left_out"].startswith("the equilibria, after 0.05 s")
    assert result.left_out in str(result)
    patient = solve("x' = -x*y; y' = x*y", time_limit=60)
    assert (patient.left_out, len(patient.equilibrium_curves)) == (None, 2)


def test_the_text_is_printed_before_the_equilibria_are_found(monkeypatch, capsys, tmp_path):
    system, printed, find = "x' = -x*y; y' = x*y", tmp_path / "printed", finder.by_resultants
    expected = f"{solve(system)}\n"

    def after_printing(*given):
        while not printed.exists():
            time.sleep(0.01)
        return find(*given)

    def show(text, **options):
        print(text, **options)
        if "First integrals" in text:
            printed.touch()

    monkeypatch.setattr(finder, "by_resultants", after_printing)
    monkeypatch.setattr(command, "print", show, raising=False)
    assert main(["solve", system, "--time-limit", "20"]) == 0
    assert capsys.readouterr().out == expected


def test_the_time_limit_covers_reading(monkeypatch, capsys):
    monkeypatch.setattr(arguments, "read_statement", stuck)
    monkeypatch.setattr(arguments, "READING_SECONDS", 0)
    message = "the time limit of 0.1 s was reached in reading the system"
    with pytest.raises(LimitReached, match=message):
        solve("x' = x", time_limit=0.1)
    assert main(["solve", "x' = x", "--time-limit", "0.1"]) == 3
    assert message in capsys.readouterr().err
    # The same, if no alarm can interrupt the reader.
    monkeypatch.setattr(arguments, "read_questions", lambda *_, **__: stuck())
    monkeypatch.setattr(command, "GRACE_SECONDS", 0.1)
    assert main(["solve", "x' = x", "--time-limit", "0.1"]) == 3
    assert message in capsys.readouterr().err


def test_the_time_limit_covers_the_plot(monkeypatch, capsys, tmp_path):
    solve("x' = x")  # Imports should not use up the time.
    monkeypatch.setattr(Result, "plot", stuck)
    assert main(["solve", "x' = x", "--time-limit", "1.5", "--plot", str(tmp_path / "a.png")]) == 3
    output = capsys.readouterr()
    assert "x(t) = x0*exp(t)" in output.out
    assert "the time limit of 1.5 s was reached in the plot" in output.err


@pytest.mark.parametrize("kind", [sympy.Integer, sympy.Rational, sympy.Float, np.int64, np.float32])
def test_numbers_of_numpy_and_sympy(kind):
    result = solve("x' = x", degree=kind(2), time_limit=kind(20))
    assert (result.degree, type(result.degree), result.stopped) == (2, int, None)


@pytest.mark.parametrize("limit", [0, -1, "5", sympy.I, sympy.Symbol("a"), np.nan, 10**400, [1]])
def test_what_is_no_time_limit(limit):
    with pytest.raises(InputError, match="positive number of seconds"):
        solve("x' = x", time_limit=limit)


def test_threads_leave_the_precision_and_give_the_same_answers():
    def answer(k):
        result = solve("x' = x^2 - 2; y' = x*y", at=(k + 2, 1), time="1/10")
        return result.to_json(), result.evaluate([0.01]).tolist()

    with ctx.workprec(61), ThreadPoolExecutor(4) as pool:
        found = list(pool.map(answer, range(8)))
        assert ctx.prec == 61
    assert found == list(map(answer, range(8)))
