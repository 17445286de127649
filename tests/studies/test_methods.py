"""Each method's own list of jobs and results."""

import json
import subprocess
import sys

import pytest

from eigenvariety.formats.provenance import Provenance
from eigenvariety.odes import Ansatz, generic_system
from eigenvariety.studies.elimination.cells import cells
from eigenvariety.studies.methods import METHODS, MOST_CELLS_IN_A_JOB, Cells, method_of
from eigenvariety.studies.study import Study
from eigenvariety.workflow.config import load_config
from eigenvariety.workflow.receipts import checksum
from support import RESULTS, ROOT

SHIPPED = load_config(ROOT / "config.yaml").studies


@pytest.mark.parametrize("name", SHIPPED)
def test_a_committed_folder_holds_the_methods_results_and_their_provenance(name):
    folder, files = RESULTS / name, method_of(SHIPPED[name]).files()
    stored = {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")}
    assert stored == {*files, "provenance.json"}
    described = Provenance.read(folder / "provenance.json").results
    stale = f"run `eigenvariety run --study {name}`, and commit its provenance too"
    assert described == {file: checksum(folder / file) for file in files}, stale


def test_the_schema_offers_every_method():
    schema = json.loads((ROOT / "pipeline/eigenvariety/workflow/config.schema.json").read_bytes())
    assert schema["$defs"]["study"]["properties"]["method"]["enum"] == list(METHODS)


@pytest.mark.parametrize(("degrees", "jobs"), [((1, 1), 5), ((2, 1), 6), ((4, 4), 15)])
def test_each_cell_is_in_one_job(degrees, jobs):
    study = Study("any", Ansatz(generic_system(2, 2, constants=False), *degrees), Cells.name)
    batches = list(Cells(study).jobs().values())
    assert len(batches) == jobs
    assert sorted(name for batch in batches for name in batch) == sorted(cells(study.ansatz))
    assert max(map(len, batches)) <= MOST_CELLS_IN_A_JOB


@pytest.mark.parametrize(
    ("size", "ansatz", "is_pointed"),
    [
        ((2, 2), (1, 1, 2), True),
        ((2, 2), (2, 2, 2), True),
        ((2, 2), (2, 1, 2), True),
        ((2, 3), (1, 1, 2), True),
        ((3, 2), (1, 1, 3), True),
        # Normal forms do not answer these.
        ((3, 2), (1, 1, 2), False),
        ((2, 3), (2, 2, 2), False),
        ((2, 3), (2, 1, 2), False),
    ],
)
def test_a_search_for_solvable_systems_is_pointed_to_normal_forms(size, ansatz, is_pointed):
    study = Study("any", Ansatz(generic_system(*size, constants=True), *ansatz))
    advice = "lists the solvable families beside the components, with `eigenfunctions: 1`"
    assert (advice in (Cells(study).warning() or "")) == is_pointed
    assert (advice in METHODS["normal-forms"](study).refusal().reason) == is_pointed


def test_planning_a_run_loads_no_heavy_library():
    code = (
        "import sys, eigenvariety.cli.run as run; run.make_plan({'extensions': 1}).goals();"
        "print(*{'numpy', 'sympy', 'networkx', 'eigenvariety.algebra'} & set(sys.modules))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert loaded.split() == []
