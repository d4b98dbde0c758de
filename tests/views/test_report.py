import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

from ecgkit import classify
from ecgkit.cli import main
from ecgkit.data import load_record
from ecgkit.data.source import locate
from ecgkit.views import write_report
from ecgkit.views.recordings.report import report_html


def tags_of(page):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


def test_the_page_stands_alone_and_a_users_text_stays_text(tmp_path):
    signal = load_record("119").signal[: 90 * 360].astype(float)
    signal[7200:9000] = np.nan
    path = tmp_path / "a&amp;b.csv"
    path.write_text("\n".join(["fs: 360", "<script>ecg", *map(str, signal)]))
    assert main(["classify", str(path), "--report", str(tmp_path / "report.html")]) == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    tags = tags_of(page)
    assert not {"script", "link", "a"} & {tag for tag, _ in tags}
    images = [attributes for tag, attributes in tags if tag == "img"]
    assert len(images) >= 3
    assert all(one["src"].startswith("data:image/png") and one["alt"] for one in images)
    assert "a&amp;amp;b.csv" in page
    assert "not a medical device" in page
    assert "SIMULATED" not in page
    words = " ".join(re.sub("<[^>]*>", " ", page).split())
    assert f"V: ventricular {(classify(path).beats['label'] == 'V').sum()} " in words
    assert "0:00:20 missing 5.0" in words


@pytest.mark.parametrize("peaks", [[400], [400, 1300]])
def test_a_beat_or_two_make_a_page(tmp_path, peaks):
    write_report(classify(load_record("119").signal[:1800], fs=360, peaks=peaks), tmp_path / "page")
    assert ("The longest pause" in (tmp_path / "page").read_text("utf-8")) == (len(peaks) == 2)


def test_a_simulated_record_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    write_report(classify(locate("mitdb", ["119"]) / "119"), tmp_path / "page")
    assert "<h1>SIMULATED DATA" in (tmp_path / "page").read_text("utf-8")


@pytest.fixture
def made_up():
    """A run of V beats from 20 s, a pause from 31 s, noise from 3 s and irregularity from 40 s."""
    times = np.r_[1:32, 37:119]
    result = classify(load_record("119").signal[: 120 * 360], fs=360, peaks=360 * times)
    result.beats["label"] = np.select([np.isin(times, [5, 20, 21, 22]), times == 6], [*"VS"], "N")
    result.beats["p_V"] = np.select([times == 5, times == 21], [1, 0.9], 0.5)
    rows = [("noisy", 3.0, 8.0), ("irregular", 40.0, 110.0)]
    return replace(result, stretches=pd.DataFrame(rows, columns=result.stretches.columns))


def test_no_surest_beat_comes_from_an_unusable_stretch(made_up):
    page = report_html(made_up, "Ёж.csv")
    assert "<h1>Heartbeats of Ёж.csv" in page
    assert "The surest V beat, at 0:00:21 (21.0 s)" in page
    assert "The surest S beat" not in page
    assert "Every S beat lies in or beside an unusable stretch" in page


def test_titles_give_the_times_of_the_tables(made_up):
    page = report_html(made_up)
    titles = re.findall(r'alt="The longest [^,]+, from ([\d:]+)', page)
    assert titles == ["0:00:20", "0:00:31", "0:00:40"]
    assert re.findall(r"<td>(\d:\d\d:\d\d)</td>", page)[:3] == titles
