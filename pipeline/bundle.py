"""A build hook that puts the workflow and the shipped results into the wheel."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SHIPPED = ("Snakefile", "config.yaml", "m2", "profiles", "pipeline/rules", "results")


def _is_left_by_a_run(path: Path) -> bool:
    return any(part.startswith(".") or part == "logs" for part in path.parts)


class Bundle(BuildHookInterface):
    """See eigenvariety.resources, which finds these files again."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        for name in SHIPPED:
            for path in [root / name, *sorted((root / name).rglob("*"))]:
                relative = path.relative_to(root)
                if path.is_file() and not _is_left_by_a_run(relative):
                    target = f"eigenvariety/_bundle/{relative.as_posix()}"
                    build_data["force_include"][str(path)] = target
