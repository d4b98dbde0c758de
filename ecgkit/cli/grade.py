"""`ecgkit grade`: mark the notebooks that students handed in."""

import argparse
import os
import sys
from contextlib import suppress
from pathlib import Path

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
    parser.add_argument(
        "--handout",
        metavar="FOLDER",
        help="mark only what this hand-out sets, and write each student's total beside --out",
    )
    add_force(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit._runtime.files import check_outputs, write_outputs
    from ecgkit.course import grading
    from ecgkit.course.assignment import Assignment, find_notebooks, not_notebooks
    from ecgkit.data.source import database_files, prepare

    out, handout = arguments.out, arguments.handout and Path(arguments.handout)
    paths = find_notebooks(arguments.folder, without=handout and handout.resolve())
    if (out or "").lower().endswith(".ipynb"):
        raise EcgkitError(f"{out} is a notebook's name. Write to a .csv file.")
    assignment = (
        Assignment.of_handout(handout) if handout else Assignment.beside(Path(arguments.folder))
    )
    outputs = [(out, grading.MARKS_FILE)]
    if handout:
        outputs.append((out and f"{os.path.splitext(out)[0]}-totals.csv", grading.TOTALS_FILE))
    inputs = [*paths, *filter(None, [assignment.own_file]), *database_files()]
    check_outputs(outputs, arguments.force, inputs)
    # Now, so that no download counts against a student's time.
    print(prepare("mitdb"), file=sys.stderr)
    marks: list[grading.Mark] = []
    try:
        for path in paths:
            name = path.relative_to(arguments.folder).as_posix()
            marks += (own := grading.grade(path, name, arguments.timeout, assignment))
            print(f"{name!r}: {sum(one.passed for one in own)} of {len(own)}", file=sys.stderr)
    finally:  # An interruption keeps the marks so far.
        tables = [grading.to_csv(marks)]
        if handout:
            tables.append(grading.totals_csv(marks, assignment))
            print(f"\n{tables[1]}", end="", file=sys.stderr)
            for student, own in grading.by_student(marks, assignment).items():
                if grading.has_repeats(own):
                    print(f"Check {student!r}, who has a lesson twice.", file=sys.stderr)
        for name in not_notebooks(Path(arguments.folder), paths):
            if not (handout and handout.resolve() == Path(arguments.folder, name).resolve()):
                print(
                    f"Not marked: {name!r}. Unpack it, or ask for its notebooks.", file=sys.stderr
                )
        if out is None:
            sys.stdout.write(tables[0])
        elif marks:
            try:
                write_outputs(
                    [(*one, table) for one, table in zip(outputs, tables, strict=True)],
                    arguments.force,
                )
            except EcgkitError:
                sys.stdout.write(tables[0])  # A failed save must not lose the marks.
                raise
            print(f"Wrote {' and '.join(path for path, _ in outputs)}.", file=sys.stderr)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < 1e7:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
