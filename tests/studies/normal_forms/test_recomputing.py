"""``eigenvariety equations``, on families that take a moment. CI runs it on B."""

import pytest

from eigenvariety import read_ideal
from eigenvariety.cli.main import main
from eigenvariety.polynomials import format_polynomial


@pytest.mark.parametrize(("name", "options"), [("L", []), ("X", []), ("Q", ["--degree", "4"])])
def test_it_gives_the_stored_ideal_as_a_file(at_origin, capsys, tmp_path, name, options):
    assert main(["equations", f"quadratic-origin#{name}", "--generators", *options]) == 0
    text, entry = capsys.readouterr().out, at_origin.named[name]
    assert f"# dimension {entry.dimension}, degree {entry.degree}\n# complete: modulo" in text
    (tmp_path / "ideal").write_text(text)
    basis = read_ideal(tmp_path / "ideal").groebner()
    assert tuple(map(format_polynomial, basis)) == entry.groebner


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("quadratic-origin#Q --degree 3", 1, "1 equations through degree 3 are not proved"),
        ("quadratic-origin#Q --degree 2", 1, "0 equations through degree 2 are not proved"),
        ("quadratic-polynomial#Z", 2, "name one of Q0, A, B, T1, T2"),
        ("quadratic-polynomial", 2, "name one of Q0"),
        ("lorenz#L1", 2, "no study of planar quadratic systems by normal forms"),
        ("cubic#Q", 2, "no study of planar quadratic systems by normal forms"),
    ],
)
def test_what_it_cannot_prove_or_find_is_refused(capsys, arguments, code, message):
    assert main(["equations", *arguments.split()]) == code
    out, err = capsys.readouterr()
    assert not out and message in err
