"""What the name of a column or signal says about it, and how to show it safely."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from ecgkit.errors import EcgkitError
from ecgkit.readers.units import MILLIVOLTS, fold, unit_within

_LEAD = r"(ml|d)?(i{1,3})|d[123]|av[rlf]|m?v[1-9]r?|mcl\d?|cm\d|cc5"
_ECG = r"e[ck]g\w*|\w*e[ck]g\d*|ele[ck]tro[ck]ardio\w*|экг|\w*心電\w*|\w*心电\w*|심전도"
_SIGNAL = (
    r"lead\d*|ableitung|derivation|derivacion|val|values?|valeur|valore?|wert|messwert|signal\d*|"
    r"senal|amplitude?|voltage|voltaje|spannung|tension|potential|data|ch\d*|channel\d*|kanal\d*|"
    r"cardiac"
)
_TIME = (
    r"t|ts|\w*time|time(stamp|s|ms|sec|vector)\w*|elapsed|epoch|clock|date|datum|\w*zeit|"
    r"zeit(stempel|punkt)|temps|heure|tiempo|hora|tempo|tijd|tid|czas|cas|aika|ido|zaman|"
    r"время|час|時間|時刻|时间|시간|χρονοσ"
)
_INDEX = r"index|idx|n|no|nr|nseq|seq|sequence|number|row|samples?|counter|unnamed|frame"
_OTHER = (
    r"hr|bpm|rr|rri|ibi|hrv|heartrate|rate|pulse?|marker|events?|labels?|annotations?|class|"
    r"status|quality|flags?|trigger|battery|resp\w*|ppg|pleth|spo2|sao2|abp|art|bp|pap|cvp|mmhg|"
    r"eeg\w*|emg\w*|eog\w*|eda|gsr|acc\w*|gyro?\w*|temp|temperature?|id|peaks?|rpeaks?|age|"
    r"breath\w*|belt"
)
# Words that say nothing of a signal on their own, but are no names of people either.
_PLAIN = (
    r"\d{1,2}|[a-z]\d{0,2}|in|raw|filtered|clean|cal|\d*bit|la|ll|ra|rl|vx|port\d|chn\d|heart|beats?|"
    r"blood|pressure|oxygen|saturation|skin|conductance|body|steps?|activity|motion|energy|"
    r"interval|variability|level|mean|average|resting|chest|air|flow|airflow|xyz|bvp"
)
_LEAD_II = r"\b(ll ra|ra ll)\b"  # By its electrodes: the left leg and the right arm.
_PERSONAL = (
    r"\w*name|naam|nom|prenom|nombre|apellidos?|nome|cognome|na[mv]n|nimi|imie|nazwisko|jmeno|"
    r"pa[tcz]+[ij]ent\w*|subject|proband|participant|user|athlete|owner|\w*birth\w*|born|dob|"
    r"geb\w*|naissance|nacimiento|nasci\w*|имя|фио|пациент|рождения|名前|氏名|姓名|生年月日|"
    r"出生日期|이름"
)


def shown(text: object, width: int = 40) -> str:
    """A user's text made fit for a message: short, and without control characters."""
    plain = " ".join("".join(c if c.isprintable() else " " for c in str(text)[:1000]).split())
    return plain if len(plain) <= width else plain[: width - 1] + "…"


def file_name(path: Path) -> str:
    """The last part of a path, fit for a message."""
    return shown(path.name or path, 120)


def only_one(alike: Iterable[Path]) -> Path | None:
    """The file, if any, of those whose names are the same in small letters."""
    if len(paths := sorted(alike)) > 1:
        raise EcgkitError(
            f"The names {paths[0]} and {file_name(paths[1])} differ only in their capital "
            "letters, so it is not clear which file to read. Rename or remove one."
        )
    return paths[0] if paths else None


def in_any_case(path: Path) -> Path:
    """The path; or if no file has it, that of a file whose name differs only in its capitals."""
    if os.path.exists(path) or not os.access(path.parent, os.R_OK) or not path.parent.is_dir():
        return path
    beside = path.parent.iterdir()
    return only_one(one for one in beside if one.name.lower() == path.name.lower()) or path


def words(name: str) -> list[str]:
    """The words of a name, in lower case and without accents."""
    return re.findall(r"[^\W_]+", fold(name[:200]))


def has_word(rule: str, name: str) -> bool:
    return any(re.fullmatch(rule, word) for word in words(name))


def is_time(name: str) -> bool:
    """Whether the name is that of a time column."""
    if has_word(_OTHER, name):
        return False
    if unit_within(name) in MILLIVOLTS:
        return False
    return has_word(_TIME, name) or unit_within(name) in ("s", "ms", "µs", "ns")


def names_another_signal(text: str) -> bool:
    """Whether the text names a signal or a reading that is no ECG."""
    return has_word(_OTHER, text)


def is_index(name: str) -> bool:
    """Whether the name is that of a column that numbers the rows."""
    return name.strip() == "#" or has_word(_INDEX, name)


def is_personal(name: str) -> bool:
    """Whether the text announces a person's name or date of birth."""
    return has_word(_PERSONAL, name) and not has_word(f"{_SIGNAL}|column|file", name)


def ecg_rank(name: str, unit: str = "") -> int:
    """How surely a name means an ECG: 5 for lead II, 1 if it says nothing, 0 if it is not one."""
    if has_word(_OTHER, name) or (is_time(name) and not has_word(_LEAD, name)):
        return 0
    if has_word(r"(ml|d|lead|e[ck]g)?ii|d2|lead2", name) or words(name) == ["lead", "2"]:
        return 5
    if re.search(_LEAD_II, " ".join(words(name))):
        return 5
    if has_word(f"{_LEAD}|{_ECG}", name):
        return 4
    if (unit or unit_within(name)) in MILLIVOLTS:
        return 3
    return 2 if has_word(_SIGNAL, name) else 1


def is_known(name: str) -> bool:
    """Whether the name holds any word that columns of a recording are called by."""
    return ecg_rank(name) != 1 or is_index(name) or bool(unit_within(name))


def vocabulary_only(name: str) -> bool:
    """Whether every word is a known one, so that the text cannot hold a person's name."""
    return all(is_known(word) or re.fullmatch(_PLAIN, word) for word in words(name))


def known_words(name: str) -> str:
    """The name if all of its words are known ones, and else only those that are."""
    if vocabulary_only(name):
        return name.strip()
    found = re.findall(r"[^\W_]+", name[:200])
    # An initial, or a part of a date, could still tell who it is.
    telling = [word for word in found if len(word) > 1 and not word.isdigit()]
    return " ".join(filter(vocabulary_only, telling))
