"""`ecgkit score`: compare labels with a reference, beat by beat."""

import argparse

from ecgkit.cli.arguments import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("score", help="score labels beat by beat, by the rules of EC57")
    parser.add_argument("file", metavar="RECORD", help="the recording")
    parser.add_argument(
        "--reference", required=True, metavar="EXT", help="the true annotations, such as atr"
    )
    parser.add_argument(
        "--test", metavar="EXT", help="the annotations to score; default: our labels"
    )
    parser.add_argument(
        "--start", type=float, metavar="SECONDS", help="default: 300, or 0 if under ten minutes"
    )
    parser.add_argument("--fs", type=float, metavar="HZ", help="the sampling rate")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit.analysis import score

    options = {"start": arguments.start, "fs": arguments.fs}
    print(score(arguments.file, arguments.reference, arguments.test, **options))
