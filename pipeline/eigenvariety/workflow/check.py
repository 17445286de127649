"""The check stage, for a study that poses the paper's question."""

from pathlib import Path

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import read_json, write_json
from eigenvariety.paper.printed import load_paper
from eigenvariety.paper.published import RESULT_NAMES, Comparison, check_study, compare


def check(inputs: list[Path], outputs: list[Path]) -> str:
    if len(inputs) == len(RESULT_NAMES):
        comparison = check_study(inputs[0].parent)
    else:
        # The cell route has no saturations to count.
        paper = load_paper()
        rows = (compare(p.stem, read_json(p, "ideal"), paper[p.stem]) for p in inputs)
        comparison = Comparison(tuple(row for found in rows for row in found))
    try:
        comparison.require_agreement()
    except CheckFailed as error:
        raise CheckFailed(f"a value differs\n{comparison.table()}\n{error}") from None
    write_json(outputs[0], comparison.document())
    return f"every value agrees\n{comparison.table()}"
