"""Text in which each value carries its name, as a serial plotter prints it: `ECG:415,HR:62`."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ecgkit.readers.names import ecg_rank, is_time, vocabulary_only

_PAIR = re.compile(
    r"([^\W\d][\w ()\[\]/.]{0,30}?) *[:=] *([-+]?[\d.]+(?:e[-+]?\d+)?|nan)(?![\d:]) *(?:[mµu]V\b)?",
    re.IGNORECASE,
)
_ARRIVAL = re.compile(r"\s*(\d\d:\d\d:\d\d\.\d+) ->")  # What Arduino's monitor puts first.
_TELEPLOT = re.compile(r">(\w+):([\d.]+):([-+.\de]+)\s*")  # Name, time and value.
FEWEST_LINES = 20


def _pairs(line: str) -> dict[str, str]:
    stamp = _ARRIVAL.match(line)
    if timed := _TELEPLOT.fullmatch(line):
        return {"time": timed[2], timed[1]: timed[3]}
    pairs = _PAIR.findall(line[stamp.end() if stamp else 0 : 1000])
    return ({"time": stamp[1]} if stamp and pairs else {}) | {k.strip(): v for k, v in pairs}


def plotter_names(lines: Sequence[str]) -> list[str]:
    """The names that recur, the likeliest ECG's first. None, if these lines are another text."""
    later = [line for line in lines[len(lines) // 2 :][:500] if line.strip()]
    rests = [_PAIR.sub("", _ARRIVAL.sub("", _TELEPLOT.sub("", line[:1000]))) for line in later]
    bare = [re.search(r"\d", rest) for rest in rests]
    if len(later) < FEWEST_LINES or sum(map(bool, bare)) > len(later) / 10:
        return []
    counts = Counter(name for line in later for name in _pairs(line))
    names = [name for name, count in counts.items() if count > len(later) / 20]
    return sorted(names, key=lambda name: (is_time(name), -ecg_rank(name), -counts[name]))


def as_columns(lines: Iterable[str], names: Sequence[str]) -> tuple[str, list[str], int]:
    """A table of the lines that hold the first name; the lines above it; how many were skipped."""
    rows, above, skipped = [], [], 0
    for line in lines:
        if names[0] in (pairs := _pairs(line)):
            rows.append("\t".join(pairs.get(name, "") for name in names))
        elif not rows:
            above.append(line)
        else:
            skipped += bool(line.strip())
    heading = "\t".join(name if vocabulary_only(name) else "signal" for name in names)
    return "\n".join([heading, *rows, ""]), above, skipped
