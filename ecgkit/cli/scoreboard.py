"""`ecgkit scoreboard`: score every system on the same beats."""

import argparse
import sys

from ecgkit import settings
from ecgkit.cli.arguments import Commands, add_force, add_size_and_seed


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "scoreboard", help="rebuild the scoreboard of all beat classifiers"
    )
    add_size_and_seed(parser)
    parser.add_argument("--out", metavar="FILE", help="default: the file that lesson 19 reads")
    parser.add_argument(
        "--view",
        choices=("paper", "fair"),
        default="paper",
        help="train as each paper did (default), or all alike over three seeds",
    )
    add_force(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit.data.source import database_files, is_simulated, prepare
    from ecgkit.experiments import scoreboard as board
    from ecgkit.reproduction.scoreboard import DATABASES, make_scoreboard

    size = settings.chosen_size(arguments.size)
    path = board.stored_path(arguments.view) if arguments.out is None else arguments.out
    board.BOARD_FILE.check(path, arguments.force, database_files())
    prepare(*DATABASES)
    board.keep_stored_real(path, not is_simulated())
    result = make_scoreboard(arguments.view, size, arguments.seed)
    try:
        result.save(path, arguments.force)
        print(f"Wrote {path}", file=sys.stderr)
    finally:
        print(result)
