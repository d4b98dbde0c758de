"""`ecgkit classify`: label every beat of a recording."""

import argparse
import sys
from collections.abc import Callable

from ecgkit._runtime import files
from ecgkit.cli.arguments import Commands, add_force


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("classify", help="label every beat of a recording, as CSV")
    parser.add_argument("file", metavar="FILE", help="the recording")
    parser.add_argument("--fs", type=float, metavar="HZ", help="the sampling rate")
    parser.add_argument("--lead", metavar="NAME", help="the lead or column to read")
    parser.add_argument(
        "--peaks", metavar="EXT", help="take beat positions from this WFDB annotation, such as atr"
    )
    parser.add_argument("--model", metavar="FILE", help="a saved model; default: the shipped one")
    parser.add_argument("--answers", metavar="FILE", help="apply answers saved by proofreading")
    parser.add_argument("--out", metavar="FILE", help="default: standard output")
    parser.add_argument("--wfdb", metavar="FILE", help="also write WFDB annotations: 100.ours")
    parser.add_argument("--edf", metavar="FILE", help="also write EDF+ annotations")
    parser.add_argument("--report", metavar="FILE", help="also write a report, as one HTML page")
    add_force(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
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
