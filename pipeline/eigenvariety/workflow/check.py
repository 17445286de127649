"""The check stage, for a study that poses the paper's question."""

from collections.abc import Sequence
from pathlib import Path

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.ideal_file import GeneratorsRecord, IdealRecord
from eigenvariety.paper.printed import load_paper
from eigenvariety.paper.published import RESULT_NAMES, CheckRecord, check_study, compare


def check(*, ideals: Sequence[Path], table: Path) -> str:
    if len(ideals) == len(RESULT_NAMES):
        comparison = check_study(ideals[0].parent)
    else:
        # The cell route has no saturations to count.
        paper = load_paper()
        kinds = {path: GeneratorsRecord if path.stem == "H" else IdealRecord for path in ideals}
        rows = (compare(p.stem, kind.read(p), paper[p.stem]) for p, kind in kinds.items())
        comparison = CheckRecord.of([row for found in rows for row in found])
    try:
        comparison.require_agreement()
    except CheckFailed as error:
        raise CheckFailed(f"a value differs\n{comparison.table()}\n{error}") from None
    comparison.write(table)
    return f"every value agrees\n{comparison.table()}"
