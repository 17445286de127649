"""Skips tests whose program is missing, unless EIGENVARIETY_REQUIRE_PROGRAMS is set, as in CI."""

import os
import shutil

import pytest

PROGRAMS = {
    "macaulay2": "M2",
    "singular": "Singular",
    "chromium": "chromium",
    "pdflatex": "pdflatex",
}


def pytest_runtest_setup(item):
    for marker, program in PROGRAMS.items():
        if item.get_closest_marker(marker) and not shutil.which(program):
            reason = f"{program} is not on the path"
            if os.environ.get("EIGENVARIETY_REQUIRE_PROGRAMS"):
                pytest.fail(reason)
            pytest.skip(reason)
