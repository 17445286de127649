"""The Snakemake profile of ``eigenvariety run --profile``."""

import re
from importlib.util import find_spec
from pathlib import Path

from eigenvariety import resources
from eigenvariety.errors import InputError
from eigenvariety.formats.files import read_text

# A profile may be a template, which only Snakemake can read as a whole.
_EXECUTOR = re.compile(r"""^executor: *["']?([\w-]+)""", re.MULTILINE)
_BUILT_IN = ("local", "dryrun", "touch")


def find_profile(name: str) -> str:
    """The folder of this name, or else the shipped profile."""
    for folder in (Path(name), resources.home() / "profiles" / name):
        if folder.is_dir():
            for file in (*folder.glob("config*.yaml"), *folder.glob("profile*.yaml")):
                for executor in _EXECUTOR.findall(read_text(file)):
                    _require_plugin(name, executor)
            return str(folder.resolve())
    raise InputError(f"no profile `{name}`; give slurm, or the folder of a Snakemake profile")


def _require_plugin(profile: str, executor: str) -> None:
    """Without it, Snakemake answers with its whole usage."""
    plugin = f"snakemake-executor-plugin-{executor}"
    if executor not in _BUILT_IN and not find_spec(plugin.replace("-", "_")):
        extra = ", which the extra `eigenvariety[slurm]` brings" if executor == "slurm" else ""
        raise InputError(f"the profile `{profile}` needs a plugin{extra}: pip install {plugin}")
