"""The entry point: picks the command, and turns failures into messages and exit codes."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from eigenvariety import __version__
from eigenvariety.cli.lists import ListParser
from eigenvariety.errors import EigenvarietyError, InputError, LimitReached

# Each is a module of this package with add_arguments(parser) and execute(arguments) -> exit code.
COMMANDS = {
    "run": "run the derivation, or any study of the config",
    "solve": "find the eigenfunctions and the exact solution of an ODE",
    "classify": "find the parameters at which an ODE has invariants or eigenfunctions",
    "verify": "check the certificates of a study, without the engine",
    "ideal": "compute with a polynomial ideal over Q",
    "equations": "recompute the whole ideal of a family, and prove it complete",
    "compare": "say how two lists of generators relate",
    "export": "write an ideal for another system, or a study's theorems for Lean",
}
EXAMPLES = {
    "run": "run --study slow-manifold --backend flint --out mine",
    "solve": 'solve "N\' = r*N*(1 - N/K)"',
    "classify": "classify \"x' = s*(y-x); y' = r*x - y - x*z; z' = x*y - b*z\" --degree 2",
    "verify": "verify linear",
    "ideal": "ideal primes linear/E.json",
    "equations": "equations 'quadratic-over-linear#A'",
    "compare": "compare linear/L.json 'linear#L'",
    "export": "export linear/Q.json --to macaulay2",
}
INTERRUPTED = 130
BROKEN_PIPE = 141


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = ListParser(
        prog="eigenvariety",
        description="Exact Koopman eigenfunctions of ODEs.",
    )
    exit_codes = "Exit codes: 0 done, 1 a check failed, 2 bad input, 3 a limit was reached."
    parser.end_help_with(EXAMPLES["solve"], exit_codes)
    parser.add_argument("--version", action="version", version=f"eigenvariety {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        command.end_help_with(EXAMPLES[name])
        # Importing only the chosen command keeps start-up short.
        if name in argv[:1]:
            module = import_module(f"eigenvariety.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(execute=module.execute)
    return parser


def _fail(message: object, exit_code: int) -> int:
    print(f"eigenvariety: {message}", file=sys.stderr)
    return exit_code


def _write_any_character() -> None:
    """Files and pipes get UTF-8 on every system. A terminal gets an escape for what it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    argv = sys.argv[1:] if argv is None else argv
    _write_any_character()
    # Our matrix products are too small for threads, which would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and polynomials make many objects and hardly any cycles, so collect rarely.
    # The Snakemake that `run` forks inherits this.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)  # The last collection, of all of sympy, outlasts most solving.
    try:
        if not argv:
            _parser(argv).print_help()
            return 0
        arguments = _parser(argv).parse_args(argv)
        exit_code = arguments.execute(arguments)
        sys.stdout.flush()
    except EigenvarietyError as error:
        return _fail(error, error.exit_code)
    except MemoryError:
        return _fail("ran out of memory", LimitReached.exit_code)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        # Python flushes stdout again at exit, which would print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", InputError.exit_code)
    return exit_code
