import shutil

import pytest

from support import RESULTS


@pytest.fixture
def copy(tmp_path):
    return lambda name: shutil.copytree(RESULTS / name, tmp_path / "a copy")
