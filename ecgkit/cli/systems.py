"""`ecgkit systems`: list the systems and their knobs."""

import argparse
import json

from ecgkit.cli.arguments import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("systems", help="list the systems and their knobs")
    parser.add_argument("--json", action="store_true", help="print JSON, for a program to read")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit.systems import get_system, system_names

    systems = {name: get_system(name) for name in system_names()}
    if arguments.json:
        described = {
            name: {
                key: {"default": getattr(system, key), **knob._asdict()}
                for key, knob in system.knobs().items()
            }
            for name, system in systems.items()
        }
        print(json.dumps(described, indent=1))
    else:
        print("\n\n".join(system.help() for system in systems.values()))
