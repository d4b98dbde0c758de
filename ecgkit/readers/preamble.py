"""What the lines above a table say about its rate and unit. Nothing else in them is kept."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ecgkit.readers.cells import number
from ecgkit.readers.limits import LOWEST_RATE, is_usable_rate
from ecgkit.readers.units import MILLIVOLTS, SECONDS, fold, unit_named, unit_within

RATE_KEY = fold(
    r"sampl[a-z]*[ _.-]*(?:rate|freq[a-z]*)|samples?[ _]?(?:per[ _]?|/)s[a-z]*|"
    r"(?<![a-z])(?:f_?s|sr|srate|sfreq|sps)(?![a-z])|(?:abtast|mess|sample)(?:rate|frequenz)|"
    r"echantillonnage|muestreo|amostragem|campionamento|bemonstering[a-z]*|probkowania|"
    r"sampl[a-z]*frek[a-z]*|vzorkov[a-z]*|naytteenotto[a-z]*|ornekleme|дискретизации|"
    r"サンプリング|サンプルレート|采样|取樣|採樣|샘플"
)
_INTERVAL_KEY = r"sampl[a-z]*[ _-]*(?:interval|period|time)|abtastintervall|^\W*(?:interval|dt)\b"
_NOT_SAMPLING = (
    r"filt|notch|mains|line|netz|pass|band|cut|[hl]pf?\b|secteur|power|heart|herz|puls|фильтр|"
    r"フィルタ|滤波|필터"
)
_HERTZ = r"k?hz|k?hertz|herc[a-z]*|к?гц|sps|samples?(?: per |/)s|ヘルツ|赫兹?"
_AMOUNT = r"\d{1,9}(?:[.,]\d{1,18})*(?:e[+-]?\d{1,2})?"
_UNIT_KEY = r"unit|einheit|unidad|eenheid|enhe[td]|jednost|единиц|単位|单位|단위"


class Stated(NamedTuple):
    """`rates` are called sampling rates. `hints` are in Hz, under a name that is not known.

    `of_ecg` says that the rates are the ECG's own, and not those of the table's rows.
    """

    rates: tuple[float, ...] = ()
    hints: tuple[float, ...] = ()
    unit: str = ""
    of_ecg: bool = False


def read_preamble(lines: Sequence[str]) -> Stated:
    """The rates and the unit that these lines state."""
    rates, of_ecg, hints, units = [], [], [], []
    for line in lines:
        text = fold(line[:5000])
        named = _named_rates(text)
        rates += named
        of_ecg += named if re.search(r"e[ck]g", text) else []
        if not named:
            hints += _frequencies(text)
        units += _units(text)
    return Stated(
        tuple(dict.fromkeys(of_ecg or rates)),
        tuple(dict.fromkeys(hints)),
        units[0] if len(set(units)) == 1 else "",
        bool(of_ecg),
    )


def _hertz(amount: str, unit: str) -> float:
    if re.search(r"(?<![a-z])(kh|кг)", unit):
        return number(amount) * 1000
    return number(amount, thousands=number(amount) < LOWEST_RATE)  # 1,000 Hz


def _named_rates(text: str) -> list[float]:
    rates = []
    value = rf"([^\d:=,;\t]{{0,30}}[\W_]{{0,30}})({_AMOUNT})[ \"]*([^\W\d]*)"
    for found in re.finditer(rf"(?:({RATE_KEY})|{_INTERVAL_KEY}){value}", text):
        is_rate, between, amount, after = found.groups()
        if re.search(_NOT_SAMPLING, between):
            continue
        if between.endswith(",") and not after:  # The commas that follow separate cells too.
            amount = amount.partition(",")[0]
        unit = unit_named(after) or unit_within(f"_ {between}")
        if unit in SECONDS and (not is_rate or unit_named(after)) and number(amount) > 0:
            rates.append(1 / (number(amount) * SECONDS[unit]))
        elif is_rate:
            rates.append(_hertz(amount, f"{between} {after}"))
    if not rates and re.search(RATE_KEY, text):
        rates = _frequencies(text)
    # PhysioNet's exports put the interval in the units row, and Biopac's say 2 msec/sample.
    if step := re.match(rf"\W*({_AMOUNT}) (m?sec)(?:/sample|')", text):
        rates += [1 / (number(step[1]) * SECONDS[unit_named(step[2])])] if number(step[1]) else []
    return [float(f"{rate:.6g}") for rate in rates if rate > 0]


def _frequencies(text: str) -> list[float]:
    if re.search(_NOT_SAMPLING, text):
        return []
    found = re.findall(rf"(?<![\d.-])({_AMOUNT}) ?({_HERTZ})", text)
    found += [pair[::-1] for pair in re.findall(rf"[(\[]({_HERTZ})[)\]]\W+({_AMOUNT})", text)]
    found += re.findall(rf"^\W*(?:rate|freq[a-z]*)\W+({_AMOUNT})()\W*$", text)
    rates = [_hertz(amount, unit) for amount, unit in found]
    return [rate for rate in rates if is_usable_rate(rate) and rate not in (50, 60)]


def _units(text: str) -> list[str]:
    if re.search(_UNIT_KEY, text) and not re.search(r"\d", text):
        found = [unit_within(text)]
    else:  # A bare V may name a chest lead.
        found = [unit_named(cell) for cell in re.split(r"[,;:=\t]", text) if len(cell.strip()) > 1]
    return [unit for unit in found if unit in MILLIVOLTS or unit == "counts"]
