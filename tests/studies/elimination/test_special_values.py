"""The study that ``solve`` prints for special values of the parameters runs as printed."""

import re
import shlex

import pytest

from eigenvariety import Ideal, load_study, solve
from eigenvariety.cli.main import main


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("N' = N*(1 - N/K) + a*N^3", ["a"]),
        ("x'' - μ*(1 - x^2)*x' + x = 0", ["μ"]),
        ("x' = -y - z; y' = x + y/5; z' = z*(k*x - 1)", ["k"]),
        ("w' = w; x' = 2*x + a*y^2; y' = y*z + x^2; z' = y^2/k - x", ["a"]),
    ],
)
def test_the_printed_study_runs(system, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = re.search(r"and run: eigenvariety (.*)\n((?:.+\n?)+)", str(solve(system)))
    (tmp_path / "special.yaml").write_text(printed[2], encoding="utf-8")
    assert main(shlex.split(printed[1])) == 0
    study = load_study("results/special")
    names = list(map(str, study.parameters))
    assert {component.ideal for component in study} == {Ideal(part, names) for part in expected}


def test_no_study_is_promised_beyond_four_variables():
    text = str(solve("v' = a*w; w' = x; x' = y; y' = z; z' = v^2"))
    assert "special.yaml" not in text
    assert "only in up to 4 variables" in text
