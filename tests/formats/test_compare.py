"""``eigenvariety compare``."""

import json
import random
import re

import pytest

from eigenvariety import Ideal
from eigenvariety.polynomials import format_polynomial, latex_polynomial
from eigenvariety.syntax import parse_polynomial
from support import DATA, load_data

E_FILE = DATA / "reference" / "E.json"
E = load_data("reference/E.json")


def shuffled_quartics():
    rng = random.Random(1)
    names = rng.sample(E["variables"], 10)
    return [parse_polynomial(text, names) * -3 / 2 for text in rng.sample(E["generators"], 10)]


def spelled(template, separator):
    text = separator.join(map(format_polynomial, shuffled_quartics()))
    return re.sub(r"([ab])(\d)", template, text)


PASTES = {
    "macaulay2": "o7 = ideal(" + spelled(r"\1_\2", ",") + ")\n\no7 : Ideal of R",
    "singular": "_[1]=" + spelled(r"\1(\2)", "\n_[2]=").replace(" ", ""),
    "sage": "[" + spelled(r"\1\2", ",\n ") + "]",
    "mathematica": "{" + spelled(r"Subscript[\1, \2]", ", ").replace("*", " ") + "}",
    "latex": " = 0 \\\\\n".join(map(latex_polynomial, shuffled_quartics())),
    "run together": spelled(r"\1_\2", "\n").replace("*", ""),
}


@pytest.mark.parametrize("name", PASTES)
def test_the_ten_quartics_as_others_write_them(cli, name):
    for files in ("paste", E_FILE), (E_FILE, "paste"):
        result = cli("compare", *files, "--json", paste=PASTES[name]).json
        assert (result["relation"], result["witnesses"]) == ("equal", [])
        assert result["only_in_first"] == result["only_in_second"] == []


@pytest.mark.parametrize(
    ("first", "second", "relation", "sides"),
    [
        ("x + y, x - y", "2y, x", "equal", []),
        ("λ*a_1 - 1", r"\lambda a_{1} = 1", "equal", []),
        ("lam*a1", "Subscript[a, 1] \\[Lambda]", "equal", []),
        ("x^2 + y^2 - 1", "_[1]=x2+y2-1", "equal", []),
        ("variables: x, y, z\nx", "x", "equal", []),
        ("x^2, y", "x, y^2", "same_variety", ["first", "second"]),
        ("x^2", "x", "same_variety", ["second"]),
        ("x*y", "x", "first_inside_second", ["second"]),
        ("1", "x", "second_inside_first", ["first"]),
        ("0", "x", "first_inside_second", ["second"]),
        ("x", "x - 1", "different", ["first", "second"]),
        ("x", "y", "different", ["first", "second"]),
    ],
)
def test_relations_and_witnesses(cli, first, second, relation, sides):
    result = cli("compare", "f", "g", "--json", f=first, g=second).json
    assert result["relation"] == relation
    assert [witness["generator_of"] for witness in result["witnesses"]] == sides
    for witness in result["witnesses"]:
        texts = {"first": first, "second": second}
        inside, outside = (
            Ideal(texts[witness[key]], result["variables"]) for key in ("generator_of", "not_in")
        )
        assert witness["polynomial"] in inside and witness["polynomial"] not in outside


@pytest.mark.parametrize("text", ["x,y\nx^2 - y", "Title\nx*y", "x - 1,5"])
def test_a_file_is_refused_as_ideal_refuses_it(cli, text):
    alone = cli("ideal", "info", "f", f=text, g="x^2 - y")
    assert alone.code == 2
    assert cli("compare", "f", "g") == cli("compare", "g", "f") == alone


@pytest.mark.parametrize(("text", "other"), [("2*xy - 1", "2*x*y - 1"), ("x2 + y2", "x^2 + y^2")])
def test_the_other_file_never_changes_a_reading(cli, text, other):
    own = cli("ideal", "info", "f", "--json", f=text, g=other).json["variables"]
    assert cli("compare", "f", "g", "--json").json["only_in_first"] == own
    assert cli("compare", "f", "g", "--variables", "x", "y").out.startswith("equal")


def test_a_misprinted_quartic_is_named(cli):
    generators = list(E["generators"])
    generators[3] = generators[3].replace("-", "+", 1)
    result = cli("compare", "paste", E_FILE, paste="\n".join(generators))
    assert result.out.startswith("different")
    assert "Generator 4 of the first is not in the second" in result.out


def test_a_component_contains_the_quartics(cli):
    result = cli("compare", E_FILE, DATA / "reference" / "Q.json", "--json")
    assert result.json["relation"] == "first_inside_second"


def test_renaming(cli):
    assert "--rename OLD=NEW" in cli("compare", "f", "g", f="u - y^2", g="x - y^2").out
    assert cli("compare", "f", "g", "--rename", "u=x").out.startswith("equal")
    assert cli("compare", "--rename", "u=v", "x=v", "f", "g").out.startswith("equal")
    assert "cannot rename w" in cli("compare", "f", "g", "--rename", "w=x").err
    assert "listed twice" in cli("compare", "f", "g", "--rename", "u=y").err


def test_powers_of_the_generators_need_no_basis(cli):
    # The basis of the ten squares is out of reach.
    stored = json.loads(E_FILE.read_bytes())
    squares = ", ".join(f"({text})^2" for text in stored["generators"])
    result = cli("compare", "a", "b", "--json", "--time-limit", 60, a=squares, b=stored).json
    assert result["relation"] == "same_variety"
    (witness,) = result["witnesses"]
    assert (witness["number"], witness["remainder"]) == (1, witness["polynomial"])


def test_inferred_products_are_shown_once_for_each_file(cli):
    result = cli("compare", "f", "g", "--json", f="x(y - 1)", g="xy - x")
    assert result.json["relation"] == "equal"
    assert result.err == "".join(
        f"{name}: read 1 polynomial, with products inferred in:\n  1: x*y - x\n" for name in "fg"
    )
