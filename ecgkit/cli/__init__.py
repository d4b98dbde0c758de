"""The `ecgkit` command, with one file for each subcommand.

Each imports what it needs only when it runs, so that help is instant.
"""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn, TextIO

from ecgkit import __version__
from ecgkit.cli import (
    classify,
    data,
    grade,
    handout,
    lab,
    reproduce,
    score,
    scoreboard,
    sweep,
    systems,
)
from ecgkit.errors import EcgkitError

__all__: list[str] = []

COMMANDS = (lab, data, systems, reproduce, scoreboard, classify, score, sweep, handout, grade)
DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise EcgkitError(f"{message}. See `{self.prog} --help`.")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    sys.stdout, sys.stderr = _dependable(sys.stdout), _dependable(sys.stderr)
    try:
        try:
            _run(list(sys.argv[1:] if argv is None else argv))
        except SystemExit:
            sys.stdout.flush()  # So that a closed pipe shows here, even after `--help`.
            raise
        sys.stdout.flush()
    except EcgkitError as error:
        return _fail(str(error), 2)
    except KeyboardInterrupt:
        return _fail("interrupted.", 130)
    except BrokenPipeError:
        return _fail("The output is incomplete, because the program that read it has ended.", 141)
    except OSError as error:
        if error.errno not in DISK_ERRORS:
            raise
        what = error.filename or "the output"
        return _fail(f"Cannot write {what}: {error.strerror}. Free some space, and try again.", 2)
    return 0


def _dependable(stream: TextIO | None) -> TextIO:
    """A stream that takes all that is written to it, or raises an error."""
    if stream is None:  # It was closed on purpose, as by `>&-`.
        return open(os.devnull, "w", encoding="utf-8")
    is_original = stream in (sys.__stdout__, sys.__stderr__)
    if is_original and isinstance(stream.buffer, io.FileIO):
        # Under PYTHONUNBUFFERED, Python drops the rest of a text that a full disk cuts short.
        return open(stream.fileno(), "w", 1, stream.encoding, stream.errors, closefd=False)
    return stream


def _fail(message: str, code: int) -> int:
    for stream, text in ((sys.stdout, ""), (sys.stderr, f"ecgkit: {message}\n")):
        try:
            print(text, end="", file=stream, flush=True)
        except OSError:  # Python flushes once more at exit, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return code


def _run(argv: list[str]) -> None:
    parser = _parser()
    if argv[:1] == ["lab"]:
        arguments, rest = parser.parse_known_args(argv)
        arguments.rest = rest
    else:
        arguments = parser.parse_args(argv or ["--help"])
    arguments.run(arguments)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="ecgkit", description="A course on heartbeat classification.")
    parser.add_argument("--version", action="version", version=f"ecgkit {__version__}")
    commands: Any = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.add_to(commands)
    return parser
