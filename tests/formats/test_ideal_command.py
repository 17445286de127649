"""``eigenvariety ideal``."""

import json
import signal

import pytest

from eigenvariety.cli.limited import run_limited
from eigenvariety.errors import InputError, LimitReached
from eigenvariety.syntax import parse_polynomial
from support import run_cli

CUBIC = "variables: t, x, y\nx = t^2\ny = t^3"


@pytest.mark.parametrize(
    ("arguments", "text", "expected"),
    [
        (["groebner"], "2x - 1, xy", {"groebner": ["y", "x - 1/2"], "dimension": 0, "degree": 1}),
        (["groebner", "--order", "LEX"], "y^2 - x, y^3", {"basis": ["y^3", "x - y^2"]}),
        (["groebner", "--eliminating", "y"], "x^2 - y", {"basis": ["y - x^2"]}),
        (["info"], "x, x - 1", {"dimension": -1, "degree": 0, "generators": ["1"]}),
        (["info", "--variables", "z,y,x"], "0", {"dimension": 3, "variables": ["z", "y", "x"]}),
        (["info"], "2", {"dimension": -1, "variables": []}),
        (["radical"], "x^3, y^2", {"groebner": ["y", "x"]}),
        (["singular"], "y^2 - x^3", {"groebner": ["y", "x"]}),
        (["saturate", "--by=-x"], "x^2*y, x*z", {"groebner": ["z", "y"]}),
        (["saturate", "--by", "-h+x", "--by", "-x"], "h*y, x*y", {"groebner": ["y"]}),
        (["saturate", "--by", "x", "--by", "y"], "x^2, x*y", {"groebner": ["x"]}),
        (["eliminate", "--drop", "t"], CUBIC, {"variables": ["x", "y"], "groebner": ["x^3 - y^2"]}),
        (["eliminate", "--drop", "t,x", "--drop", "y"], CUBIC, {"variables": [], "groebner": []}),
        (["intersect", "--with", "other"], "a_1", {"groebner": ["a_1^2*y - a_1"]}),
    ],
)
def test_operations(cli, arguments, text, expected):
    operation, *options = arguments
    result = cli("ideal", operation, "in", *options, "--json", **{"in": text, "other": "a1*y - 1"})
    assert {key: result.json[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("line", "same_as"),
    [
        ("eliminate f --drop t x", "eliminate f --drop t --drop x"),
        ("eliminate --drop t x f", "eliminate f --drop t --drop x"),
        ("eliminate --drop=t, x --json f", "eliminate f --drop t --drop x --json"),
        ("eliminate --drop t f", "eliminate f --drop t"),
        ("saturate f --by x -y+1", "saturate f --by x --by=-y+1"),
        ("member --poly x -t y f", "member f --poly x,-t,y"),
        ("groebner f --eliminating y x", "groebner f --eliminating y,x"),
        ("intersect f --with g h", "intersect f --with g --with h"),
        ("info --variables y x t f", "info f --variables y,x,t"),
    ],
)
def test_an_option_takes_several_values(cli, line, same_as):
    result = cli("ideal", *line.split(), f=CUBIC, g="x - 2", h="y - 3")
    assert result.code == 0 and result == cli("ideal", *same_as.split())


def test_a_printed_list_of_primes_is_not_taken_for_one_ideal(cli):
    printed = cli("ideal", "primes", "f", f="x*y").out
    assert "give one ideal" in cli("ideal", "info", "g", g=printed).err


def test_primes_carry_their_proofs(cli):
    components = cli("ideal", "primes", "f", "--json", f="x^3 - x*y^2").json["components"]
    assert sorted(c["generators"] for c in components) == [["x"], ["x + y"], ["x - y"]]
    assert all(c["proof"] and c["irreducible_over_c"] for c in components)
    assert "# 3 minimal primes over Q" in cli("ideal", "primes", "f").out
    assert cli("ideal", "primes", "f", "--json", f="x, 1").json["components"] == []


def test_membership(cli):
    arguments = ["ideal", "member", "f", "--poly", "x^3, x", "--poly", "x^2 + 1"]
    entries = cli(*arguments, "--json", f="x^2").json["polynomials"]
    assert [(e["in_ideal"], e["in_radical"], e["remainder"]) for e in entries] == [
        (True, True, "0"),
        (False, True, "x"),
        (False, False, "1"),
    ]
    assert "x is in the radical only" in cli(*arguments).out


@pytest.mark.parametrize(
    "text", [CUBIC, "variables: x\n0", "x, 1", "5", "λ^2 - a_1/3", "10^100000*x-1", "2*e - 3"]
)
def test_text_output_is_an_ideal_file(cli, text):
    printed = cli("ideal", "groebner", "f", f=text).out
    assert cli("ideal", "info", "g", "--json", g=printed) == cli("ideal", "info", "f", "--json")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["eliminate", "--drop", "w"], "--drop: w is not one of the variables (t, x, y)"),
        (["saturate", "--by", "x +"], "--by, line 1, column 4"),
        (["saturate", "--by", ""], "--by: a polynomial is missing"),
        (["info", "--variables", "x,y"], "f, line 2, column 5: unknown variable t"),
        (["saturate", "--by", "w", "--time-limit", "60"], "unknown variable w"),
    ],
)
def test_bad_options(cli, arguments, message):
    result = cli("ideal", arguments[0], "f", *arguments[1:], f=CUBIC)
    assert result.code == 2 and message in result.err


def test_standard_input_under_a_time_limit():
    result = run_cli("ideal", "info", "-", "--json", "--time-limit", "60", input="λ^2 - y")
    assert json.loads(result.stdout)["variables"] == ["y", "λ"]


def test_the_time_limit_gives_exit_code_3(cli):
    cyclic = [
        " + ".join("".join(f"x{(i + j) % 9} " for j in range(k)) for i in range(9))
        for k in range(1, 9)
    ]
    result = cli("ideal", "groebner", "f", "--time-limit", "0.2", f=", ".join(cyclic))
    assert (result.code, result.out) == (3, "")
    assert "time limit of 0.2 s" in result.err


def test_the_time_limit_on_windows_says_what_to_do(cli, monkeypatch):
    monkeypatch.delattr(signal, "SIGALRM")
    result = cli("ideal", "info", "f", "--time-limit", "5", f="x")
    assert result.code == 2 and "use WSL" in result.err
    assert cli("ideal", "info", "f").code == 0


def test_the_time_limit_stops_a_call_to_flint():
    hard = parse_polynomial("x^20000 + x^777 + 3x + 1", ["x"])
    with pytest.raises(LimitReached):
        run_limited(lambda: str(hard.factor()), 0.1)


def test_an_error_in_the_child_keeps_its_kind():
    with pytest.raises(InputError, match="column 2"):
        run_limited(lambda: parse_polynomial("x/x", ["x"]), 60)


def test_inferred_products_are_shown_beside_the_answer(cli):
    plain = cli("ideal", "groebner", "f", "--json", f="x^2 - y\n2*x*y - 1")
    glued = cli("ideal", "groebner", "f", "--json", f="x^2 - y\n2xy - 1")
    assert (plain.err, glued.out) == ("", plain.out)
    assert glued.err == "f: read 2 polynomials, with products inferred in:\n  2: 2*x*y - 1\n"
    document = {"variables": ["x", "y"], "generators": ["x", "y(x + 1)"]}
    assert "2: x*y + y" in cli("ideal", "intersect", "f", "--with", "g", g=document).err
    many = cli("ideal", "info", "g", g=", ".join(f"{k}x" for k in range(2, 27))).err
    assert many.endswith("  20: 21*x\n  and 5 more\n")
    assert "--poly: read 1 polynomial," in cli("ideal", "member", "g", "--poly", "3x").err
