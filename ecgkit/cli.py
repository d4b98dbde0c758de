"""The `ecgkit` command. Each subcommand imports what it needs, so that help is instant."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn, TextIO

from ecgkit import __version__, files, settings
from ecgkit.errors import EcgkitError

LARGEST_SEED = 2**32 - 1
GRADE_SECONDS = 600
DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
SERVE_HOST, SERVE_PORT = "127.0.0.1", 8000
# Flags that only some experiments take. One that was not given is not passed on.
EXPERIMENT_FLAGS = ("sweep", "save_model", "only")
# Flags that the command itself acts on: the one name that takes each, and its default.
OWN_FLAGS = {
    "figure": ("ten-answers", None),
    "out": ("all", None),
    "jobs": ("all", 1),
    "scheduler": ("all", None),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise EcgkitError(f"{message}. See `{self.prog} --help`.")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    sys.stdout, sys.stderr = _dependable(sys.stdout), _dependable(sys.stderr)
    try:
        try:
            _run(list(sys.argv[1:] if argv is None else argv))
        except SystemExit:
            sys.stdout.flush()  # So that a closed pipe shows here, even after `--help`.
            raise
        sys.stdout.flush()
    except EcgkitError as error:
        return _fail(str(error), 2)
    except KeyboardInterrupt:
        return _fail("interrupted.", 130)
    except BrokenPipeError:
        return _fail("The output is incomplete, because the program that read it has ended.", 141)
    except OSError as error:
        if error.errno not in DISK_ERRORS:
            raise
        what = error.filename or "the output"
        return _fail(f"Cannot write {what}: {error.strerror}. Free some space, and try again.", 2)
    return 0


def _dependable(stream: TextIO | None) -> TextIO:
    """A stream that takes all that is written to it, or raises an error."""
    if stream is None:  # It was closed on purpose, as by `>&-`.
        return open(os.devnull, "w", encoding="utf-8")
    is_original = stream in (sys.__stdout__, sys.__stderr__)
    if is_original and isinstance(stream.buffer, io.FileIO):
        # Under PYTHONUNBUFFERED, Python drops the rest of a text that a full disk cuts short.
        return open(stream.fileno(), "w", 1, stream.encoding, stream.errors, closefd=False)
    return stream


def _fail(message: str, code: int) -> int:
    for stream, text in ((sys.stdout, ""), (sys.stderr, f"ecgkit: {message}\n")):
        try:
            print(text, end="", file=stream, flush=True)
        except OSError:  # Python flushes once more at exit, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return code


def _run(argv: list[str]) -> None:
    parser = _parser()
    if argv[:1] == ["lab"]:
        arguments, rest = parser.parse_known_args(argv)
        arguments.rest = rest
    else:
        arguments = parser.parse_args(argv or ["--help"])
    arguments.run(arguments)


def _add_workers(command: argparse.ArgumentParser, scope: str = "") -> None:
    where = command.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=int, default=1, metavar="N", help=f"{scope}default: 1; every core: -1"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help=f"{scope}of a Dask cluster: tcp://HOST:PORT"
    )


def _parser() -> argparse.ArgumentParser:
    from ecgkit.papers import EXPERIMENTS

    parser = _Parser(prog="ecgkit", description="A course on heartbeat classification.")
    parser.add_argument("--version", action="version", version=f"ecgkit {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    # DIR is no argparse positional, which would swallow the 8899 of `--port 8899`.
    lab = commands.add_parser(
        "lab",
        help="open the course in JupyterLab",
        usage="ecgkit lab [DIR] [--copy-only] [JupyterLab's flags]",
        description="Copy the lessons to DIR, never over a changed file, and open them. Without "
        "DIR, a checkout opens its own notebooks and an installed package uses ./ecgkit-course.",
        allow_abbrev=False,
    )
    lab.add_argument("--copy-only", action="store_true", help="copy the lessons, then stop")
    lab.set_defaults(run=_lab)

    data = commands.add_parser("data", help="fetch and verify the databases, and warm the cache")
    data.add_argument(
        "--serve", action="store_true", help="share the verified files that are here, read-only"
    )
    data.add_argument(
        "--host", metavar="ADDRESS", help=f"default: {SERVE_HOST}; for a room: 0.0.0.0"
    )
    data.add_argument("--port", type=_port, metavar="N", help=f"default: {SERVE_PORT}")
    data.set_defaults(run=_data)

    reproduce = commands.add_parser("reproduce", help="run a paper's experiment")
    reproduce.add_argument(
        "name", metavar="NAME", choices=(*EXPERIMENTS, "all"), help="one of: %(choices)s"
    )
    reproduce.add_argument("--size", choices=settings.SIZES, help="default: ECGKIT_SIZE, or quick")
    reproduce.add_argument("--seed", type=_seed, default=0, metavar="N", help="default: 0")
    reproduce.add_argument("--json", metavar="FILE", help="also write the results to this file")
    reproduce.add_argument(
        "--sweep",
        action="store_true",
        default=argparse.SUPPRESS,
        help="ssae only: sweep depth and code size",
    )
    reproduce.add_argument(
        "--save-model",
        metavar="FILE",
        default=argparse.SUPPRESS,
        help="unseen-patients, detectors and finders only: write the trained model to this file",
    )
    reproduce.add_argument(
        "--only",
        metavar="RUN",
        default=argparse.SUPPRESS,
        help="review and ladders only: run one system, such as rf-fusion",
    )
    reproduce.add_argument("--figure", metavar="PNG", help="ten-answers only: draw the curves")
    reproduce.add_argument("--out", metavar="DIR", help="all only: default: ./ecgkit-results")
    _add_workers(reproduce, "all only: ")
    reproduce.set_defaults(run=_reproduce)

    board = commands.add_parser("scoreboard", help="rebuild the scoreboard of all beat classifiers")
    board.add_argument("--size", choices=settings.SIZES, help="default: ECGKIT_SIZE, or quick")
    board.add_argument("--seed", type=_seed, default=0, metavar="N", help="default: 0")
    board.add_argument("--out", metavar="FILE", help="default: the file that lesson 16 reads")
    board.add_argument(
        "--view",
        choices=("paper", "fair"),
        default="paper",
        help="train as each paper did (default), or all alike over three seeds",
    )
    board.set_defaults(run=_scoreboard)

    classify = commands.add_parser("classify", help="label every beat of a recording, as CSV")
    classify.add_argument("file", metavar="FILE", help="the recording")
    classify.add_argument("--fs", type=float, metavar="HZ", help="the sampling rate")
    classify.add_argument("--lead", metavar="NAME", help="the lead or column to read")
    classify.add_argument(
        "--peaks", metavar="EXT", help="take beat positions from this WFDB annotation, such as atr"
    )
    classify.add_argument("--model", metavar="FILE", help="a saved model; default: the shipped one")
    classify.add_argument("--answers", metavar="FILE", help="apply answers saved by proofreading")
    classify.add_argument("--out", metavar="FILE", help="default: standard output")
    classify.add_argument("--wfdb", metavar="FILE", help="also write WFDB annotations: 100.ours")
    classify.add_argument("--edf", metavar="FILE", help="also write EDF+ annotations")
    classify.add_argument("--report", metavar="FILE", help="also write a report, as one HTML page")
    classify.set_defaults(run=_classify)

    score = commands.add_parser("score", help="score labels beat by beat, by the rules of EC57")
    score.add_argument("file", metavar="RECORD", help="the recording")
    score.add_argument(
        "--reference", required=True, metavar="EXT", help="the true annotations, such as atr"
    )
    score.add_argument(
        "--test", metavar="EXT", help="the annotations to score; default: our labels"
    )
    score.add_argument(
        "--start", type=float, metavar="SECONDS", help="default: 300, or 0 if under ten minutes"
    )
    score.add_argument("--fs", type=float, metavar="HZ", help="the sampling rate")
    score.set_defaults(run=_score)

    sweep = commands.add_parser("sweep", help="run a grid of workbench settings, or resume one")
    sweep.add_argument("file", metavar="FILE", help="the grid, in TOML: see docs/workbench.md")
    sweep.add_argument("--out", metavar="CSV", help="default: FILE, ending in .csv")
    sweep.add_argument(
        "--save-models", metavar="DIR", help="also write each run's model, for classify --model"
    )
    _add_workers(sweep)
    sweep.set_defaults(run=_sweep)

    grade = commands.add_parser(
        "grade",
        help="mark handed-in notebooks, as CSV",
        description="This runs the students' code with your rights. docs/marking.md says where "
        "that is safe.",
    )
    grade.add_argument("folder", metavar="FOLDER", help="searched for notebooks, at any depth")
    grade.add_argument("--out", metavar="FILE", help="default: standard output")
    grade.add_argument(
        "--timeout",
        type=_seconds,
        default=GRADE_SECONDS,
        metavar="SECONDS",
        help="for each notebook; default: %(default)s",
    )
    grade.set_defaults(run=_grade)

    for command in (reproduce, board, classify, sweep, grade):
        command.add_argument(
            "--force",
            action="store_true",
            help="also replace a file that is read-only, or no earlier output of the same kind",
        )
    return parser


def _whole_number(text: str, largest: int) -> int:
    if not (text.isascii() and text.isdigit() and int(text) <= largest):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 to {largest}")
    return int(text)


def _seed(text: str) -> int:
    return _whole_number(text, LARGEST_SEED)


def _port(text: str) -> int:
    return _whole_number(text, 65535)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < 1e7:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")


def _lab(arguments: argparse.Namespace) -> None:
    from ecgkit import course, lab
    from ecgkit.data.source import forecast

    folder, flags = lab.split_arguments(arguments.rest)
    placed = course.place(folder)
    print(placed, flush=True)
    if not arguments.copy_only:
        settings.chosen_size()  # A slip is better reported here than in every lesson.
        print(forecast(), flush=True)
        lab.launch(placed.root, placed.first_lesson, flags)


def _data(arguments: argparse.Namespace) -> None:
    if arguments.serve:
        port = SERVE_PORT if arguments.port is None else arguments.port
        _serve(arguments.host or SERVE_HOST, port)
    elif arguments.host is not None or arguments.port is not None:
        raise EcgkitError("--host and --port go with --serve. Add it, or leave them out.")
    else:
        _fetch_all()


def _serve(host: str, port: int) -> None:
    from ecgkit.data.sharing import Share

    with Share(host, port) as share, suppress(KeyboardInterrupt):
        print(share, flush=True)
        share.serve_forever()


def _fetch_all() -> None:
    from ecgkit import papers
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
    print("Deriving the lessons' beats ...", flush=True)
    papers.warm_cache()
    print(f"Derived beats: {derived}", notice, sep="\n")


def _reproduce(arguments: argparse.Namespace) -> None:
    from ecgkit import papers
    from ecgkit.data.source import database_files
    from ecgkit.papers.report import RESULTS_FILE

    for flag, (owner, default) in OWN_FLAGS.items():
        if getattr(arguments, flag) != default and arguments.name != owner:
            raise EcgkitError(
                f"The experiment {arguments.name} has no option --{flag}. Leave it out."
            )
    flags = {flag: getattr(arguments, flag) for flag in EXPERIMENT_FLAGS if flag in arguments}
    size = settings.chosen_size(arguments.size)
    if arguments.name == "all":
        from ecgkit.papers.results.everything import reproduce_all

        papers.refuse_options("all", flags)
        where = arguments.out, arguments.jobs, arguments.scheduler, arguments.json
        print(reproduce_all(size, arguments.seed, *where, arguments.force))
        return
    outputs = [(arguments.json, RESULTS_FILE)]
    if arguments.figure is not None:
        from ecgkit.views.proofreading.curves import CURVES_FILE, save_answer_curves

        outputs.append((arguments.figure, CURVES_FILE))
    if "save_model" in flags:
        outputs.append((flags["save_model"], papers.model_file(arguments.name)))
        flags["overwrite"] = arguments.force
    files.check_outputs(outputs, arguments.force, database_files())
    report = papers.reproduce(arguments.name, size=size, seed=arguments.seed, **flags)
    try:
        if arguments.json is not None:
            report.save(arguments.json, arguments.force)
        if arguments.figure is not None:
            save_answer_curves(report.tables, arguments.figure, arguments.force)
    finally:
        print(report)  # A failed save must not lose the run.


def _scoreboard(arguments: argparse.Namespace) -> None:
    from ecgkit.data.source import database_files, is_simulated, prepare
    from ecgkit.papers.scoreboard import board, fair, rebuild

    size = settings.chosen_size(arguments.size)
    path = board.stored_path(arguments.view) if arguments.out is None else arguments.out
    board.BOARD_FILE.check(path, arguments.force, database_files())
    prepare(*rebuild.DATABASES)
    board.keep_stored_real(path, not is_simulated())
    result = (fair.race if arguments.view == "fair" else rebuild.rebuild)(size, arguments.seed)
    try:
        result.save(path, arguments.force)
        print(f"Wrote {path}", file=sys.stderr)
    finally:
        print(result)


def _sweep(arguments: argparse.Namespace) -> None:
    from ecgkit.workbench.sweep import sweep

    where = arguments.jobs, arguments.scheduler
    print(sweep(arguments.file, arguments.out, *where, arguments.save_models, arguments.force))


def _classify(arguments: argparse.Namespace) -> None:
    from ecgkit.analysis import classify, exports, proofread
    from ecgkit.analysis.classification import Classification, to_edf, to_wfdb
    from ecgkit.readers.dispatch import recording_files
    from ecgkit.readers.peaks import peaks_path

    # Each file's path, its kind, and what makes its content.
    outputs: list[tuple[str, files.Kind, Callable[[Classification], str | bytes]]] = [
        (arguments.out, exports.labels_file(arguments.answers), Classification.to_csv),
        (arguments.wfdb, exports.ANNOTATIONS_FILE, to_wfdb),
        (arguments.edf, exports.ANNOTATIONS_FILE, to_edf),
    ]
    if arguments.report is not None:
        from ecgkit.views.recordings.report import REPORT_FILE, report_html

        outputs.append((arguments.report, REPORT_FILE, report_html))
    inputs = [*recording_files(arguments.file), *filter(None, [arguments.model, arguments.answers])]
    if arguments.peaks is not None:
        inputs.append(peaks_path(arguments.file, arguments.peaks))
    files.check_outputs([(path, kind) for path, kind, _ in outputs], arguments.force, inputs)
    options = {name: getattr(arguments, name) for name in ("fs", "lead", "peaks", "model")}
    if arguments.answers is None:
        result = classify(arguments.file, **options)
    else:
        result = proofread(arguments.file, answers=arguments.answers, **options).result
    made = [(path, kind, make(result)) for path, kind, make in outputs if path is not None]
    files.write_outputs(made, arguments.force, result.sources)
    if arguments.out is None:
        print(result.to_csv(), end="", flush=True)
    print(result, file=sys.stderr)


def _score(arguments: argparse.Namespace) -> None:
    from ecgkit.analysis import score

    options = {"start": arguments.start, "fs": arguments.fs}
    print(score(arguments.file, arguments.reference, arguments.test, **options))


def _grade(arguments: argparse.Namespace) -> None:
    from ecgkit.data.source import database_files, prepare
    from ecgkit.lessons import grading

    paths = grading.find_notebooks(arguments.folder)
    if (arguments.out or "").lower().endswith(".ipynb"):
        raise EcgkitError(f"{arguments.out} is a notebook's name. Write to a .csv file.")
    grading.MARKS_FILE.check(arguments.out, arguments.force, [*paths, *database_files()])
    # Now, so that no download counts against a student's time.
    print(prepare("mitdb"), file=sys.stderr)
    marks: list[grading.Mark] = []
    try:
        for path in paths:
            name = path.relative_to(arguments.folder).as_posix()
            marks += (own := grading.grade(path, name, arguments.timeout))
            print(f"{name!r}: {sum(one.passed for one in own)} of {len(own)}", file=sys.stderr)
    finally:  # An interruption keeps the marks so far.
        if arguments.out is None:
            sys.stdout.write(grading.to_csv(marks))
        elif marks:
            try:
                grading.MARKS_FILE.write(arguments.out, grading.to_csv(marks), arguments.force)
            except EcgkitError:
                sys.stdout.write(grading.to_csv(marks))  # A failed save must not lose the marks.
                raise
