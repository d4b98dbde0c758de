"""The flags that several commands share."""

import argparse
from typing import TypeAlias

from ecgkit import settings

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
LARGEST_SEED = 2**32 - 1


def add_size_and_seed(command: argparse.ArgumentParser) -> None:
    command.add_argument("--size", choices=settings.SIZES, help="default: ECGKIT_SIZE, or quick")
    command.add_argument("--seed", type=_seed, default=0, metavar="N", help="default: 0")


def add_force(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--force",
        action="store_true",
        help="also replace a file that is read-only, or no earlier output of the same kind",
    )


def add_workers(command: argparse.ArgumentParser, scope: str = "") -> None:
    where = command.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=int, default=1, metavar="N", help=f"{scope}default: 1; every core: -1"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help=f"{scope}of a Dask cluster: tcp://HOST:PORT"
    )


def whole_number(text: str, largest: int) -> int:
    if not (text.isascii() and text.isdigit() and int(text) <= largest):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 to {largest}")
    return int(text)


def _seed(text: str) -> int:
    return whole_number(text, LARGEST_SEED)
