"""A reading as one HTML page that needs no other file, no script and no network."""

import html
import re
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgkit import __version__
from ecgkit._runtime.files import Kind, text_of
from ecgkit.analysis import findings
from ecgkit.analysis.classification import Classification, result_of
from ecgkit.analysis.notes import is_within
from ecgkit.analysis.quality import GAPS
from ecgkit.beats import CLASS_NAMES, CLASSES
from ecgkit.views.recordings.strips import from_simulator, strip_of
from ecgkit.views.style import COLOURS, INK, MARKERS, blank_figure, to_png
from ecgkit.views.viewer.still import SHADE, draw_still

NOTICE = (
    "ecgkit is not a medical device, and this page is no diagnosis. A program made these labels, "
    "and some will be wrong. If you are worried about your heart, see a doctor."
)
MOST_ROWS, STRIP_SECONDS = 15, 10
UNUSABLE = (*GAPS, "noisy")
MARGIN_SECONDS = 1  # A beat this near to an unusable stretch may have lost a wave or a neighbour.
PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 860px;
 margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }}
img {{ max-width: 100%; }}
table {{ border-collapse: collapse; }}
th, td {{ border: 0; border-bottom: 1px solid #ccc; padding: 2px 14px; text-align: right; }}
h2 {{ break-after: avoid; }}
.notice {{ border: 2px solid #b00020; padding: 0.6em 1em; font-weight: 600; }}
</style></head>
<body><h1>{title}</h1>
{body}
<p><small>Made by ecgkit {version}. Times count from the recording's start.</small></p>
</body></html>
"""


def _is_report(file: BinaryIO) -> bool:
    page, ending = text_of(file), r"<p><small>Made by ecgkit \S+ Times count [^<]+</small></p>"
    is_framed = page.startswith("<!doctype html>") and '<p class="notice">ecgkit is' in page
    return is_framed and bool(re.search(ending + r"\s*</body></html>\s*\Z", page))


REPORT_FILE = Kind("a recording's report", _is_report)


def write_report(result: Classification, path: str | Path, overwrite: bool = False) -> None:
    """Write a report on a labelled recording, as one HTML page.

    The page shows the heart rate, the count of each class, runs of S or V beats, pauses, irregular
    and unusable stretches, and example strips. It needs no other file and no network.

    Parameters
    ----------
    result
        What `classify` or `proofread` returned.
    path
        The HTML file to write.
    overwrite
        Whether to replace an existing file that is read-only or is not an earlier report. An input,
        such as the recording itself, is never replaced.

    Examples
    --------
    >>> from ecgkit import classify
    >>> from ecgkit.data import load_record
    >>> from ecgkit.views import write_report
    >>> record = load_record(100)
    >>> write_report(classify(record.signal[:10_800], fs=record.fs), "report.html")
    """
    result = result_of(result)
    REPORT_FILE.check(path, overwrite, result.sources)
    REPORT_FILE.write(path, report_html(result), overwrite)


def report_html(result: Classification, name: str | None = None) -> str:
    """The page that `write_report` writes. `name` is the recording's; default: that of its file."""
    result = result_of(result)
    name = name or (result.sources[0].name if result.sources else "a recording")
    title = ("SIMULATED DATA: " if from_simulator(result) else "") + f"Heartbeats of {name}"
    page = PAGE.format(
        title=html.escape(title), body="\n".join(_parts(result)), version=__version__
    )
    return page.encode(errors="replace").decode()  # A file's name may be no Unicode.


def _parts(result: Classification) -> Iterator[str]:
    yield f'<p class="notice">{NOTICE}</p>'
    yield _paragraph(result.understood)
    yield from (_paragraph(f"⚠ {warning}") for warning in result.warnings)
    rate = findings.heart_rate(result)
    yield "<h2>Heart rate</h2>"
    if np.isfinite(rate).any():
        lowest, usual, highest = np.nanpercentile(rate, [0, 50, 100])
        words = f"From {lowest:.0f} to {highest:.0f} beats a minute, with a median of {usual:.0f}."
        yield _paragraph(f"{words} Each value is a mean over {findings.RATE_BEATS} intervals.")
        yield _image(_rate_figure(result, rate), f"The heart rate over time. {words}")
    else:
        yield _paragraph("There are too few beats in a row.")
    counts = result.beats["label"].value_counts().reindex(CLASSES, fill_value=0)
    yield "<h2>Counts</h2>"
    names, shares = [f"{c}: {CLASS_NAMES[c]}" for c in CLASSES], 100 * counts / max(counts.sum(), 1)
    yield _table(pd.DataFrame({"class": names, "beats": counts, "%": shares}))
    if result.meaning:
        yield _paragraph(result.meaning)
    runs, pauses = findings.runs(result), findings.pauses(result)
    yield f"<h2>Runs of {findings.RUN_BEATS} or more S or V beats</h2>"
    yield _table(runs.rename(columns={"label": "class", "rate": "beats a minute"}))
    yield f"<h2>Pauses of {findings.PAUSE_SECONDS:g} s or more</h2>"
    yield _table(pauses)
    irregular, unusable = _stretches(result, "irregular"), _stretches(result, *UNUSABLE)
    yield "<h2>Irregular stretches</h2>"
    yield _table(irregular.drop(columns="kind"))
    yield "<h2>Unusable stretches</h2>"
    yield _table(unusable)
    yield "<h2>Example strips</h2>"
    yield from _surest_beats(result)
    for label, rows in runs.groupby("label"):
        yield _longest(result, f"run of {label} beats", rows["start_s"].iloc[0], STRIP_SECONDS / 2)
    for what, rows in {"pause": pauses, "irregular stretch": irregular}.items():
        if len(rows):
            yield _longest(result, what, rows["start_s"].iloc[0], rows["seconds"].iloc[0])


def _surest_beats(result: Classification) -> Iterator[str]:
    rows = result.stretches[result.stretches["kind"].isin(UNUSABLE)]
    spans = rows[["start_s", "stop_s"]].to_numpy(float) + np.array([-1, 1]) * MARGIN_SECONDS
    is_usable = ~is_within(result.beats["time_s"].to_numpy(), spans)
    for label in CLASSES:
        is_own = result.beats["label"] == label
        if len(own := result.beats[is_own & is_usable]):
            at = own.loc[own[f"p_{label}"].idxmax(), "time_s"]
            yield _strip(result, f"The surest {label} beat, at {_moment(at)}", at, is_beat=True)
        elif is_own.any():
            yield _paragraph(
                f"Every {label} beat lies in or beside an unusable stretch, so none is shown."
            )


def _longest(result: Classification, what: str, start: float, seconds: float) -> str:
    """The title has the time of the table's row, so the strip must show that moment."""
    middle = start + min(seconds / 2, 0.45 * STRIP_SECONDS)
    return _strip(result, f"The longest {what}, from {_moment(start)}", middle)


def _strip(result: Classification, title: str, middle: float, is_beat: bool = False) -> str:
    figure = blank_figure((9.4, 2), simulated=False)
    strip = strip_of(result, middle, STRIP_SECONDS, from_simulator(result))
    framed = int(np.abs(strip.times - middle).argmin()) if is_beat else None
    draw_still(figure, replace(strip, title=title, selected=framed))
    return _image(figure, f"{title}, in its strip")


def _stretches(result: Classification, *kinds: str) -> pd.DataFrame:
    rows = result.stretches[result.stretches["kind"].isin(kinds)]
    table = rows[["start_s", "kind"]].assign(seconds=rows["stop_s"] - rows["start_s"])
    return table.sort_values("seconds", ascending=False)


def _rate_figure(result: Classification, rate: np.ndarray) -> Figure:
    figure = blank_figure((9.4, 3), from_simulator(result))
    ax, rug = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    duration = len(result.signal) / result.fs
    step, unit = (3600, "h") if duration > 7200 else (60, "min") if duration > 180 else (1, "s")
    times, labels = result.beats["time_s"].to_numpy() / step, result.beats["label"].to_numpy()
    ax.plot(times, rate, color=INK, lw=0.7)
    for _, start, stop in result.stretches.itertuples(index=False):
        ax.axvspan(start / step, stop / step, color=SHADE, alpha=0.22, lw=0)
    ax.set(ylabel="beats a minute", title="Shaded: odd stretches" if len(result.stretches) else "")
    for place, label in enumerate(CLASSES[1:]):
        own = times[labels == label]
        rug.plot(own, np.full(len(own), place), MARKERS[label], color=COLOURS[label], ms=3)
    rug.set_yticks(range(len(CLASSES) - 1), CLASSES[1:], size=8)
    rug.set(xlabel=f"time ({unit})", xlim=(0, duration / step), ylim=(len(CLASSES) - 1.4, -0.6))
    return figure


def _table(rows: pd.DataFrame) -> str:
    if rows.empty:
        return _paragraph("None was found.")
    shown = rows.head(MOST_ROWS).rename(columns={"start_s": "from"})
    table = shown.to_html(index=False, border=0, float_format="%.1f", formatters={"from": _clock})
    more = f"These are the longest of {len(rows):,}." if len(rows) > MOST_ROWS else ""
    return str(table) + (more and _paragraph(more))


def _clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _moment(seconds: float) -> str:
    """As in the tables, and in the seconds of the strips' axes and the notes."""
    return f"{_clock(seconds)} ({int(10 * seconds) / 10:.1f} s)"


def _paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def _image(figure: Figure, words: str) -> str:
    data = b64encode(to_png(figure)).decode()
    return f'<p><img alt="{html.escape(words)}" src="data:image/png;base64,{data}"></p>'
