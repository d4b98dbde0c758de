"""`ecgkit sweep`: run a grid of workbench settings."""

import argparse

from ecgkit.cli.arguments import Commands, add_force, add_workers


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("sweep", help="run a grid of workbench settings, or resume one")
    parser.add_argument("file", metavar="FILE", help="the grid, in TOML: see docs/workbench.md")
    parser.add_argument("--out", metavar="CSV", help="default: FILE, ending in .csv")
    parser.add_argument(
        "--save-models", metavar="DIR", help="also write each run's model, for classify --model"
    )
    parser.add_argument(
        "--plot",
        metavar="IMAGE",
        nargs="?",
        const="",
        help="also draw each class's sensitivity, as .png, .svg or .pdf (default: beside the CSV)",
    )
    add_workers(parser)
    add_force(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit.workbench.sweep import sweep

    where = arguments.jobs, arguments.scheduler
    more = arguments.save_models, arguments.force, arguments.plot
    print(sweep(arguments.file, arguments.out, *where, *more))
