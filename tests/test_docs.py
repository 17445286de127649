"""Runs the examples of the README and the manual, and follows their links."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import RESULTS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def pages_with(language):
    return [page for page in PAGES if blocks(page.read_text(encoding="utf-8"), language)]


def commands(block):
    """Each command, with its here-document or continuation lines, and the output shown for it."""
    for part in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        end = re.search(r"^EOF\n" if "<<'EOF'" in part else r"(?<!\\)\n", part, re.MULTILINE).end()
        yield part[:end], part[end:].splitlines()


def run_console(text, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for block in blocks(text, "console"):
        for command, shown in commands(block):
            done = subprocess.run(
                ["bash", "-c", command],
                cwd=folder,
                env={**os.environ, "PATH": path},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                check=False,
            )
            assert done.returncode == 0, f"{command}{done.stdout}"
            for line in shown:
                for piece in line.split("..."):
                    assert piece.strip() in done.stdout, f"{command}{done.stdout}"


def test_a_wrong_example_is_caught(tmp_path):
    for block in ("$ echo one\ntwo\n", "$ false\n"):
        with pytest.raises(AssertionError):
            run_console(f"```console\n{block}```\n", tmp_path)


@pytest.mark.parametrize("page", pages_with("console"), ids=lambda page: page.name)
def test_commands(page, tmp_path):
    shutil.copytree(RESULTS, tmp_path / "results", ignore=shutil.ignore_patterns(".*", "logs"))
    run_console(page.read_text(encoding="utf-8"), tmp_path)


@pytest.mark.parametrize("page", pages_with("pycon"), ids=lambda page: page.name)
def test_python_sessions(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(blocks(page.read_text(encoding="utf-8"), "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted
    assert not outcome.failed


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
