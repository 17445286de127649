"""A wrong or failing Macaulay2 is noticed."""

import json
import logging
import os

import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.backends import choose_backend
from eigenvariety.backends.macaulay2 import Macaulay2
from eigenvariety.errors import CheckFailed, InputError, LimitReached


@pytest.fixture
def fake_m2(tmp_path, monkeypatch):
    def install(body="", answer=None):
        if answer is not None:
            body += f"\necho '{json.dumps(answer)}' > \"$4\""
        program = tmp_path / "M2"
        program.write_text(f"#!/bin/sh\n{body}\n")
        program.chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    return install


def answer(basis, dimension, degree, generator_degrees):
    return {
        "variables": ["v0", "v1"],
        "groebner": basis,
        "dimension": dimension,
        "degree": degree,
        "generator_degrees": generator_degrees,
    }


def test_a_failure_shows_what_macaulay2_said(fake_m2):
    fake_m2("echo 'stdio:1: error: heap abort' >&2; exit 1")
    with pytest.raises(CheckFailed, match=r"(?s)m2/groebner.m2 \(exit code 1\).*heap abort"):
        Macaulay2().groebner(Ideal(["x*y"]))


def test_running_out_of_memory_is_a_limit(fake_m2):
    fake_m2("echo '*** out of memory trying to allocate' >&2; exit 1")
    with pytest.raises(LimitReached):
        Macaulay2().groebner(Ideal(["x*y"]))


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (None, "no readable result"),
        ({}, "unreadable"),
        (answer(["v0*v1"], 0, 2, [2]), "gives dimension 0"),
        (answer(["v0*v1"], 1, 3, [2]), "gives degree 3"),
        (answer(["v0*v1"], 1, 2, [2, 2]), "gives generator_degrees"),
        (answer(["v0^2"], 1, 2, [2]), "does not generate"),
    ],
)
def test_a_wrong_basis_is_refused(fake_m2, reply, message):
    fake_m2(answer=reply)
    with pytest.raises(CheckFailed, match=message):
        Macaulay2().groebner(Ideal(["x*y"]))


X, Y = answer(["v0"], 1, 1, [1]), answer(["v1"], 1, 1, [1])


@pytest.mark.parametrize(
    ("components", "message"),
    [
        ([answer(["v0*v1"], 1, 2, [2])], "not prime"),
        ([X], "missing"),
        ([X, Y, answer(["v0-v1"], 1, 1, [1])], "outside"),
        ([X, Y, answer(["v0", "v1"], 0, 1, [1, 1])], "lies in another"),
    ],
)
def test_a_wrong_decomposition_is_refused(fake_m2, components, message):
    fake_m2(answer={"components": components})
    with pytest.raises(CheckFailed, match=message):
        Macaulay2().minimal_primes(Ideal(["x*y"]))


def test_the_trace_becomes_progress(fake_m2, caplog):
    fake_m2("echo '   -- [gb]{2}(1)m{3}(4)momm'", answer(["v0*v1"], 1, 2, [2]))
    with caplog.at_level(logging.INFO):
        Macaulay2().groebner(Ideal(["x*y"]))
    assert "degree 3, basis size 4" in caplog.text


def test_auto_takes_macaulay2_only_if_it_is_there(fake_m2, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert choose_backend("auto")[0] == "flint"
    with pytest.raises(InputError, match="not on the path"):
        choose_backend("macaulay2")
    fake_m2()
    name, note = choose_backend("auto")
    assert name == "macaulay2"
    assert "flint is faster" in note
    assert choose_backend("flint")[0] == "flint"
