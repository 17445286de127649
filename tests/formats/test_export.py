"""``eigenvariety export``, loaded in the real programs where they are installed."""

import json
import subprocess
import uuid

import flint
import pytest

from eigenvariety import Ideal
from eigenvariety.formats.exports import EXPORTS
from eigenvariety.syntax import parse_polynomial, parse_polynomials
from support import load_data

AWKWARD = ["pi", "ii", "R", "I", "λ", "lam", "a", "a_1", "b_1", "x", "x2", "ideal", "if", "é"]
IDEALS = {
    "quartics": Ideal(*map(load_data("reference/E.json").get, ("generators", "variables"))),
    "awkward": Ideal(
        [f"{k + 2}/3*{v}^2 - {AWKWARD[k - 1]}" for k, v in enumerate(AWKWARD)], AWKWARD
    ),
    "large": Ideal(["x^70000 - 10^30/7*y", "-1/2"], ["x", "y"]),
    "zero": Ideal([], ["x"]),
    "unit": Ideal(["3"], ["o1", "zeta"]),
}


def terms(polys):
    return [poly.to_dict() for poly in polys if poly]


def assert_same(lines, ideal):
    """The program printed its variables, then each generator."""
    names = lines[0].strip("{}").replace(" ", "").split(",")
    assert terms(parse_polynomial(line, names) for line in lines[1:]) == terms(ideal.generators)


def run(command, script, folder):
    (folder / "script").write_text(script)
    options = {"capture_output": True, "text": True, "check": True, "timeout": 120}
    return subprocess.run([*command, folder / "script"], **options).stdout.splitlines()


@pytest.mark.macaulay2
@pytest.mark.parametrize("name", IDEALS)
def test_macaulay2_loads_it(tmp_path, name):
    ideal = "I1" if name == "awkward" else "I"
    query = f"print toString gens ring {ideal}; scan({ideal}_*, f -> print toString f);"
    script = EXPORTS["macaulay2"](IDEALS[name]) + query
    assert_same(run(["M2", "--script"], script, tmp_path), IDEALS[name])


@pytest.mark.singular
@pytest.mark.parametrize("name", IDEALS)
def test_singular_loads_it(tmp_path, name):
    ideal = "I1" if name == "awkward" else "I"
    query = (
        f"short = 0; varstr(basering); for (int k = 1; k <= ncols({ideal}); k++) {{{ideal}[k];}}"
    )
    script = EXPORTS["singular"](IDEALS[name]) + query + "quit;"
    assert_same(run(["Singular", "-q"], script, tmp_path), IDEALS[name])


@pytest.mark.parametrize("name", IDEALS)
@pytest.mark.parametrize("system", ["macaulay2", "singular", "sage"])
def test_scripts_read_back(name, system):
    _, polys = parse_polynomials(EXPORTS[system](IDEALS[name]))
    assert terms(polys) == terms(IDEALS[name].generators)


def test_sage_and_its_renamed_variables(cli):
    assert cli("export", "f", "--to", "Sage", f="lambda*prey - 1/2").out == (
        "# lam stands for lambda\n"
        'R.<lam, prey> = PolynomialRing(QQ, 2, order="degrevlex")\n'
        "I = R.ideal([\n  lam*prey - 1/2])\n"
    )


@pytest.mark.parametrize("name", ["quartics", "large", "zero", "unit"])
def test_latex_reads_back(name):
    ideal = IDEALS[name]
    _, polys = parse_polynomials(EXPORTS["latex"](ideal), ideal.variables)
    assert terms(polys) == terms(ideal.generators)


def test_latex_escapes_names_and_keeps_them_apart():
    text = EXPORTS["latex"](Ideal("birth_rate*a1 - a_1", ["birth_rate", "a1", "a_1"]))
    assert r"& \mathit{birth\_rate} \mathrm{a1} - \mathrm{a\_1}" in text


@pytest.mark.parametrize("name", IDEALS)
def test_mrdi_has_the_layout_that_oscar_saves(name):
    ideal = IDEALS[name]
    document = json.loads(EXPORTS["mrdi"](ideal), parse_int=pytest.fail, parse_float=pytest.fail)
    reference = str(uuid.UUID(document["_type"]["params"]))
    ring = {"base_ring": {"_type": "QQField"}, "symbols": list(ideal.variables)}
    assert document["_ns"] == {"Oscar": ["https://github.com/oscar-system/Oscar.jl", "1.0.0"]}
    assert document["_type"]["name"] == "MPolyIdeal"
    assert document["_refs"] == {reference: {"_type": "MPolyRing", "data": ring}}
    assert terms(ideal.generators) == [
        {
            tuple(map(int, powers)): flint.fmpq(*map(int, value.split("//")))
            for powers, value in poly
        }
        for poly in document["data"]
    ]
