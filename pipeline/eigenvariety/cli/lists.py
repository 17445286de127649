"""Options that take several values, as in ``--drop u v``, before or after the command's files."""

import argparse
from typing import Any

from eigenvariety.errors import shorten, suggestion


class ListParser(argparse.ArgumentParser):
    """Unlike ``nargs="+"``, it leaves a file after the values alone, and reads ``--by -x``."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._lists: set[str] = set()

    def end_help_with(self, example: str, *remarks: str) -> None:
        """The example stays on one line, to be copied."""
        self.epilog = "\n\n".join([*remarks, f"example:\n  eigenvariety {example}"])
        self.formatter_class = argparse.RawDescriptionHelpFormatter

    def add_list(self, option: str, metavar: str, summary: str, **options: Any) -> None:
        self._lists.add(option)
        self.add_argument(
            option, action="append", default=[], metavar=f"{metavar}...", help=summary, **options
        )

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        """argparse itself suggests a mistyped choice only from Python 3.14 on."""
        if action.choices is not None and value not in action.choices:
            hint = suggestion(value, map(str, action.choices))
            raise argparse.ArgumentError(action, f"invalid choice `{shorten(str(value))}`; {hint}")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words: list[str] = []
        # The words after a list's first value, by place: each is another value, or a file.
        further: dict[int, str] = {}
        option = ""
        for word in args if self._lists else ():
            if word.startswith("--"):
                option = word.partition("=")[0]
            elif option in self._lists and words[-1] == option:
                word = f"{words.pop()}={word}"
            elif option in self._lists:
                further[len(words)] = f"{option}={word}"
            words.append(word)
        if further:
            # Those that the files do not need are values.
            trial = ["FILE" if place in further else word for place, word in enumerate(words)]
            for place in list(further)[: len(super().parse_known_args(trial)[1])]:
                words[place] = further[place]
        parsed, unknown = super().parse_known_args(words or args, namespace)
        if typed := next((word.partition("=")[0] for word in unknown if word[:2] == "--"), None):
            options = (name for name in self._option_string_actions if name.startswith("--"))
            self.error(f"unknown option `{shorten(typed)}`; {suggestion(typed, options)}")
        return parsed, unknown
