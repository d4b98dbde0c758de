"""`ecgkit reproduce`: run a paper's experiment, or all of them."""

import argparse

from ecgkit import settings
from ecgkit._runtime import files
from ecgkit.cli.arguments import Commands, add_force, add_size_and_seed, add_workers
from ecgkit.errors import EcgkitError
from ecgkit.reproduction import EXPERIMENTS, model_file, refuse_options, reproduce

# Flags that only some experiments take. One that was not given is not passed on.
EXPERIMENT_FLAGS = ("sweep", "save_model", "only")
# Flags that the command itself acts on: the one name that takes each, and its default.
OWN_FLAGS = {
    "figure": ("ten-answers", None),
    "out": ("all", None),
    "jobs": ("all", 1),
    "scheduler": ("all", None),
}


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("reproduce", help="run a paper's experiment")
    parser.add_argument(
        "name", metavar="NAME", choices=(*EXPERIMENTS, "all"), help="one of: %(choices)s"
    )
    add_size_and_seed(parser)
    parser.add_argument("--json", metavar="FILE", help="also write the results to this file")
    parser.add_argument(
        "--sweep",
        action="store_true",
        default=argparse.SUPPRESS,
        help="ssae only: sweep depth and code size",
    )
    parser.add_argument(
        "--save-model",
        metavar="FILE",
        default=argparse.SUPPRESS,
        help="unseen-patients, detectors and finders only: write the trained model to this file",
    )
    parser.add_argument(
        "--only",
        metavar="RUN",
        default=argparse.SUPPRESS,
        help="review and ladders only: run one system, such as rf-fusion",
    )
    parser.add_argument("--figure", metavar="PNG", help="ten-answers only: draw the curves")
    parser.add_argument("--out", metavar="DIR", help="all only: default: ./ecgkit-results")
    add_workers(parser, "all only: ")
    add_force(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from ecgkit.data.source import database_files
    from ecgkit.experiments.report import RESULTS_FILE

    for flag, (owner, default) in OWN_FLAGS.items():
        if getattr(arguments, flag) != default and arguments.name != owner:
            raise EcgkitError(
                f"The experiment {arguments.name} has no option --{flag}. Leave it out."
            )
    flags = {flag: getattr(arguments, flag) for flag in EXPERIMENT_FLAGS if flag in arguments}
    size = settings.chosen_size(arguments.size)
    if arguments.name == "all":
        from ecgkit.reproduction.everything import reproduce_all

        refuse_options("all", flags)
        where = arguments.out, arguments.jobs, arguments.scheduler, arguments.json
        print(reproduce_all(size, arguments.seed, *where, arguments.force))
        return
    outputs = [(arguments.json, RESULTS_FILE)]
    if arguments.figure is not None:
        from ecgkit.views.proofreading.curves import CURVES_FILE, save_answer_curves

        outputs.append((arguments.figure, CURVES_FILE))
    if "save_model" in flags:
        outputs.append((flags["save_model"], model_file(arguments.name)))
        flags["overwrite"] = arguments.force
    files.check_outputs(outputs, arguments.force, database_files())
    report = reproduce(arguments.name, size=size, seed=arguments.seed, **flags)
    try:
        if arguments.json is not None:
            report.save(arguments.json, arguments.force)
        if arguments.figure is not None:
            save_answer_curves(report.tables, arguments.figure, arguments.force)
    finally:
        print(report)  # A failed save must not lose the run.
