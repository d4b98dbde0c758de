"""`ecgkit data`: fetch the databases and warm the cache, or serve them to a room."""

import argparse
from contextlib import suppress

from ecgkit import settings
from ecgkit._runtime import files
from ecgkit.cli.arguments import Commands, whole_number
from ecgkit.errors import EcgkitError

SERVE_HOST, SERVE_PORT = "127.0.0.1", 8000


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("data", help="fetch and verify the databases, and warm the cache")
    parser.add_argument(
        "--serve", action="store_true", help="share the verified files that are here, read-only"
    )
    parser.add_argument(
        "--host", metavar="ADDRESS", help=f"default: {SERVE_HOST}; for a room: 0.0.0.0"
    )
    parser.add_argument("--port", type=_port, metavar="N", help=f"default: {SERVE_PORT}")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    if arguments.serve:
        port = SERVE_PORT if arguments.port is None else arguments.port
        _serve(arguments.host or SERVE_HOST, port)
    elif arguments.host is not None or arguments.port is not None:
        raise EcgkitError("--host and --port go with --serve. Add it, or leave them out.")
    else:
        _fetch_all()


def _port(text: str) -> int:
    return whole_number(text, 65535)


def _serve(host: str, port: int) -> None:
    from ecgkit.data.sharing import Share

    with Share(host, port) as share, suppress(KeyboardInterrupt):
        print(share, flush=True)
        share.serve_forever()


def _fetch_all() -> None:
    from ecgkit.course.warming import warm_cache
    from ecgkit.data import catalog, source

    simulated = source.is_simulated()
    find = source.locate if simulated else source.real_folder
    for database in catalog.DATABASES:
        records = catalog.record_names(database)
        state = "simulated" if simulated else "verified"
        print(
            f"{database}: {len(records)} {state} records in {find(database, records)}", flush=True
        )
    notice = source.prepare(*catalog.DATABASES)
    derived = settings.cache_folder() / "derived"
    files.require_folder(derived, settings.CACHE_CURE)
    print("Deriving the lessons' beats and first curves. This takes some minutes ...", flush=True)
    warm_cache()
    print(f"Derived beats: {derived}", notice, sep="\n")
