"""The check stage, for a study that poses the paper's question."""

from pathlib import Path

from eigenvariety.audit.published import check_study
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import write_json


def check(inputs: list[Path], outputs: list[Path]) -> str:
    comparison = check_study(inputs[0].parent)
    try:
        comparison.require_agreement()
    except CheckFailed as error:
        raise CheckFailed(f"\n{comparison.table()}\n{error}") from None
    write_json(outputs[0], comparison.document())
    return comparison.table()
