"""``eigenvariety export``, loaded in the real programs where they are installed."""

import json
import re
import string
import subprocess
import uuid

import flint
import pytest

from eigenvariety import Ideal, InputError
from eigenvariety.formats.exports import EXPORTS
from eigenvariety.formats.ideal_input import read_ideal
from eigenvariety.polynomials.names import GREEK
from eigenvariety.syntax import parse_polynomial
from support import load_data

AWKWARD = ["pi", "ii", "R", "I", "λ", "lam", "a", "a_1", "b_1", "x", "x2", "ideal", "if", "é"]
AWKWARD += ["chi", "chi_1", "ο", "ς", "д", "λx", "中"]
IDEALS = {
    "quartics": Ideal(*map(load_data("reference/E.json").get, ("generators", "variables"))),
    "awkward": Ideal(
        [f"{k + 2}/3*{v}^2 - {AWKWARD[k - 1]}" for k, v in enumerate(AWKWARD)], AWKWARD
    ),
    "large": Ideal(["x^70000 - 10^30/7*y", "-1/2"], ["x", "y"]),
    "digits": Ideal(["3^500/7^90*x^2*y - 10^100000", "-x - y^2 - 5^200"], ["x", "y"]),
    "wide": Ideal(["-" + "*".join(f"w{k}^10" for k in range(40)) + " - w1"]),
    "long": Ideal(["(x + y + z - 1)^16"]),
    "zero": Ideal([], ["x"]),
    "unit": Ideal(["3"], ["o1", "zeta"]),
}
# In one session, so the ideal with a variable R comes before any ring of that name.
LOADED = ["awkward", "quartics", "large", "zero", "unit"]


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


def load(system, name, query):
    return EXPORTS[system](IDEALS[name]) + query.format("I1" if name == "awkward" else "I")


def assert_loaded(lines):
    outputs = "\n".join(lines).split("next\n")[1:]
    for name, output in zip(LOADED, outputs, strict=True):
        assert_same(output.splitlines(), IDEALS[name])


def assert_avoids(system, reserved):
    """No variable keeps, or is given, a name that the program has taken."""
    assert len(reserved) > 200
    wanted = [*string.ascii_letters, *GREEK, *(f"{name}_1" for name in GREEK), *reserved]
    wanted = [name for name in dict.fromkeys(wanted) if re.fullmatch(r"[A-Za-z]\w*", name)]
    for start in range(0, len(wanted), 40):
        script = EXPORTS[system](Ideal([], wanted[start : start + 40]))
        names = re.search(r"(?:QQ\[|0, \()(.*?)[\])]", script)[1].split(", ")
        assert reserved.isdisjoint(name.partition("_")[0] for name in names)


@pytest.mark.macaulay2
def test_macaulay2_loads_it(tmp_path):
    query = 'print "next"; print toString gens ring {0}; scan({0}_*, f -> print toString f);\n'
    script = "".join(load("macaulay2", name, query) for name in LOADED)
    assert_loaded(run(["M2", "--script"], script, tmp_path))


@pytest.mark.singular
def test_singular_loads_it(tmp_path):
    query = 'short = 0; "next"; varstr(basering); for (k = 1; k <= ncols({0}); k++) {{{0}[k];}}\n'
    scripts = (load("singular", name, query) for name in LOADED)
    script = "option(noredefine); int k;\n" + "".join(scripts)
    assert_loaded(run(["Singular", "-q"], script + "quit;", tmp_path))


@pytest.mark.macaulay2
def test_no_name_is_reserved_in_macaulay2(tmp_path):
    script = "scan(flatten apply(dictionaryPath, keys), print)"
    assert_avoids("macaulay2", set(run(["M2", "--script"], script, tmp_path)))


@pytest.mark.singular
def test_no_name_is_reserved_in_singular(tmp_path):
    script = "string(reservedNameList()); string(names(Top)); quit;"
    words = ",".join(run(["Singular", "-q"], script, tmp_path))
    assert_avoids("singular", set(words.split(",")))


@pytest.mark.parametrize("name", IDEALS)
@pytest.mark.parametrize("system", EXPORTS)
def test_what_we_write_we_read(tmp_path, name, system):
    ideal = IDEALS[name]
    if system == "msolve" and name in ("zero", "large", "digits"):
        with pytest.raises(InputError, match="msolve"):
            EXPORTS[system](ideal)
        return
    text = EXPORTS[system](ideal)
    (tmp_path / "f").write_text(text)
    # LaTeX alone does not declare the variables.
    renames = {old: new for new, old in re.findall(r"% (\w+) stands for (\w+)", text)}
    variables = [renames.get(v, v) for v in ideal.variables] if system == "latex" else None
    assert terms(read_ideal(tmp_path / "f", variables).generators) == terms(ideal.generators)


def test_msolve(cli):
    assert cli("export", "f", "--to", "msolve", f="x^2 = y/2, 0, y^3").out == (
        "x,y\n0\nx^2-1/2*y,\ny^3\n"
    )


@pytest.mark.parametrize(
    ("fits", "too_large"),
    [
        ("x^65535 - y", "x^70000 - y"),
        ("x^40000*y^25535", "x^40000*y^25536"),
        (f"x - {'7' * 49_996}*y", f"x - {'7' * 49_997}*y"),
    ],
    ids=["exponent", "degree", "term"],
)
def test_what_msolve_would_misread_is_refused(cli, fits, too_large):
    assert cli("export", "f", "--to", "msolve", f=fits).code == 0
    refused = cli("export", "f", "--to", "msolve", f=too_large)
    assert (refused.code, refused.out) == (2, "")
    assert "msolve reads" in refused.err


@pytest.mark.parametrize("system", ["macaulay2", "singular", "sage", "latex"])
@pytest.mark.parametrize(
    ("mark", "caveat"),
    [({"complete": False}, "may cut out more"), ({"proved": False}, "are not proved")],
)
def test_a_caveat_goes_into_the_file_and_comes_back_from_it(cli, caplog, system, mark, caveat):
    circle = {"variables": ["x", "y"], "generators": ["x^2 + y^2 - 1"]}
    plain = cli("export", "f", "--to", system, f=circle).out
    assert not caplog.text
    marked = cli("export", "f", "--to", system, f=circle | mark).out
    comment, _, rest = marked.partition("\n")
    assert caveat in comment and rest == plain
    caplog.clear()
    assert cli("compare", "f", "g", f=circle, g=marked).out.startswith("equal")
    assert caveat in caplog.text


def test_the_export_of_b_says_that_equations_are_missing(cli):
    exported = cli("export", "quadratic#B", "--to", "macaulay2").out
    assert exported.startswith("-- Warning: these equations may cut out more than the family\n")


def test_sage_and_its_renamed_variables(cli):
    assert cli("export", "f", "--to", "Sage", f="lambda*prey - 1/2").out == (
        "# lam stands for lambda\n"
        'R.<lam, prey> = PolynomialRing(QQ, 2, order="degrevlex")\n'
        "I = R.ideal([\n  lam*prey - 1/2])\n"
    )


@pytest.mark.pdflatex
def test_latex_compiles_within_the_margins(tmp_path):
    body = "".join(map(EXPORTS["latex"], IDEALS.values()))
    script = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-draftmode", f"-output-directory={tmp_path}"]
    log = "".join(run(command, script, tmp_path))
    assert "Overfull" not in log and "[9]" in log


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
            tuple(map(int, powers)): flint.fmpq(*map(flint.fmpz, value.split("//")))
            for powers, value in poly
        }
        for poly in document["data"]
    ]


def test_other_mrdi_files_get_a_message(cli):
    finite = EXPORTS["mrdi"](IDEALS["large"]).replace("QQField", "FqField")
    assert "only an ideal over QQ" in cli("ideal", "info", "f", f=finite).err
