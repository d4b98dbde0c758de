"""`ecgkit handout`: write a students' copy of some lessons."""

import argparse

from ecgkit.cli.arguments import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "handout",
        help="write a students' copy of some lessons",
        usage="ecgkit handout FOLDER --lessons NN... [--core] [--exercises FILE]",
        description="The copy has no worked answers and no saved outputs. A file that you have "
        "changed in it is never replaced.",
    )
    parser.add_argument("folder", metavar="FOLDER", help="a new folder, or an earlier hand-out")
    parser.add_argument(
        "--lessons", nargs="+", required=True, metavar="NN", help="in order, as in 00 01 04b"
    )
    parser.add_argument("--core", action="store_true", help="leave out the optional parts")
    parser.add_argument("--exercises", metavar="FILE", help="a Python file of your own exercises")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit.course.handout import write_handout

    print(write_handout(arguments.folder, arguments.lessons, arguments.core, arguments.exercises))
