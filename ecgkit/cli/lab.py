"""`ecgkit lab`: open the course in JupyterLab."""

import argparse

from ecgkit import settings
from ecgkit.cli.arguments import Commands


def add_to(commands: Commands) -> None:
    # DIR is no argparse positional, which would swallow the 8899 of `--port 8899`.
    parser = commands.add_parser(
        "lab",
        help="open the course in JupyterLab",
        usage="ecgkit lab [DIR] [--copy-only] [JupyterLab's flags]",
        description="Copy the lessons to DIR, never over a changed file, and open them. Without "
        "DIR, a checkout opens its own notebooks and an installed package uses ./ecgkit-course.",
        allow_abbrev=False,
    )
    parser.add_argument("--copy-only", action="store_true", help="copy the lessons, then stop")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit.course import copying, lab
    from ecgkit.data.source import forecast

    folder, flags = lab.split_arguments(arguments.rest)
    placed = copying.place(folder)
    print(placed, flush=True)
    if not arguments.copy_only:
        settings.chosen_size()  # A slip is better reported here than in every lesson.
        print(forecast(), flush=True)
        lab.launch(placed.root, placed.first_lesson, flags)
