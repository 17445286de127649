"""The strict reader takes what we and Macaulay2 write, and nothing else."""

import subprocess
import sys

import pytest
from flint import fmpq

from eigenvariety import InputError
from eigenvariety.polynomials import format_polynomial, names_used, read_polynomial, ring

NAMES = ("x", "λ", "a_1")
X, LAM, A = ring(NAMES).gens()


@pytest.mark.parametrize(
    "poly", [0 * X, X**0, -X / 3 + LAM**2 * A - 7, X**100_000, fmpq(10) ** 200_000 * X - 1]
)
def test_reads_what_we_write(poly):
    assert read_polynomial(format_polynomial(poly), NAMES) == poly


def test_reads_what_macaulay2_writes():
    assert read_polynomial("-(1/2)*x^2+(3/4)*a_1-1/5", NAMES) == -(X**2) / 2 + 3 * A / 4 - X**0 / 5


@pytest.mark.parametrize("text", ["", "2x", "xλ", "x2", "y", "(x+1)^2", "9^9", "1/0", "x^9999999"])
def test_refuses_other_text(text):
    with pytest.raises(
        InputError, match=r"^f\.json: .* is not an expanded polynomial in x, λ, a_1"
    ):
        read_polynomial(text, NAMES, where="f.json")


def test_names_come_in_order_of_appearance():
    assert names_used("2*y^2*λ - a_1*y") == ("y", "λ", "a_1")


def test_an_ideal_loads_the_forgiving_reader_only_for_other_text():
    script = """
import sys
from eigenvariety import Ideal
from eigenvariety.formats.ideal_file import read_stored_ideal
first = Ideal(["x^2 - 1/2*y"], ["x", "y"])
assert "eigenvariety.syntax" not in sys.modules
assert first == Ideal(["x² - y/2"], ["x", "y"])
"""
    subprocess.run([sys.executable, "-c", script], check=True)
