"""`ecgkit grade`: mark the notebooks that students handed in."""

import argparse
import sys
from contextlib import suppress

from ecgkit.cli.arguments import Commands, add_force
from ecgkit.errors import EcgkitError

GRADE_SECONDS = 600


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "grade",
        help="mark handed-in notebooks, as CSV",
        description="This runs the students' code with your rights. docs/marking.md says where "
        "that is safe.",
    )
    parser.add_argument("folder", metavar="FOLDER", help="searched for notebooks, at any depth")
    parser.add_argument("--out", metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=GRADE_SECONDS,
        metavar="SECONDS",
        help="for each notebook; default: %(default)s",
    )
    add_force(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit.course import grading
    from ecgkit.data.source import database_files, prepare

    paths = grading.find_notebooks(arguments.folder)
    if (arguments.out or "").lower().endswith(".ipynb"):
        raise EcgkitError(f"{arguments.out} is a notebook's name. Write to a .csv file.")
    grading.MARKS_FILE.check(arguments.out, arguments.force, [*paths, *database_files()])
    # Now, so that no download counts against a student's time.
    print(prepare("mitdb"), file=sys.stderr)
    marks: list[grading.Mark] = []
    try:
        for path in paths:
            name = path.relative_to(arguments.folder).as_posix()
            marks += (own := grading.grade(path, name, arguments.timeout))
            print(f"{name!r}: {sum(one.passed for one in own)} of {len(own)}", file=sys.stderr)
    finally:  # An interruption keeps the marks so far.
        if arguments.out is None:
            sys.stdout.write(grading.to_csv(marks))
        elif marks:
            try:
                grading.MARKS_FILE.write(arguments.out, grading.to_csv(marks), arguments.force)
            except EcgkitError:
                sys.stdout.write(grading.to_csv(marks))  # A failed save must not lose the marks.
                raise


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < 1e7:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
