"""The viewer's Python half: what it refuses, what it sends, and its still picture."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.data import load_record
from ecgkit.views.style import blank_figure, to_png
from ecgkit.views.viewer import EcgViewer, Strip, draw_still, tiles, view_strip


def wave(length, seed=0):
    return np.random.default_rng(seed).normal(size=length).astype(np.float32)


@pytest.fixture
def strip():
    peaks = 150 + 300 * np.arange(2000)
    labels = np.where(np.arange(2000) % 500 == 7, "V", "N")
    return Strip({"II": wave(600_000)}, 300, "Noise", peaks=peaks, labels=labels)


def listen(viewer):
    """Each later message, as (its content, its buffers)."""
    sent = []
    viewer._send = lambda message, buffers=None: sent.append((message, buffers or []))
    return sent


def changed(message):
    return {*message["state"], *(path[0] for path in message["buffer_paths"])} - {"_turn"}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"leads": {}}, "needs a lead"),
        ({"leads": np.zeros(9)}, "no names"),
        ({"leads": {"II": np.zeros((9, 2))}}, "one row of numbers"),
        ({"leads": {"II": ["a"]}}, "one row of numbers"),
        ({"leads": {"II": []}}, "above 0"),
        ({"behind": {"II": np.zeros(9)}}, "9 and 600000 samples"),
        ({"behind": {"V1": np.zeros(600_000)}}, "Unknown lead 'V1'"),
        ({"unit": None}, "`unit`"),
        ({"fs": 0}, "`fs` is 0"),
        ({"seconds": float("nan")}, "`seconds` is nan"),
        ({"start": 2000}, "no signal at 2000 s"),
        ({"start": "3"}, "`start` is '3'"),
        ({"peaks": [600_000]}, "outside the signal"),
        ({"peaks": None}, "`labels` needs one value"),
        ({"lit": [True]}, "`lit` needs one value for each of the 2,000"),
        ({"chances": {"N": [0.5]}}, "`chances` needs"),
        ({"selected": 2000}, "no beat 2000"),
        ({"shades": [(2, 1, "")]}, "later end"),
        ({"shades": [(1, 2)]}, "later end"),
        ({"height": 20}, "`height`"),
    ],
)
def test_bad_input_is_named(strip, changes, said):
    with pytest.raises(EcgkitError, match=said):
        replace(strip, **changes)


def test_the_viewer_refuses_what_it_cannot_show(strip):
    viewer = EcgViewer(strip)
    for name, value in (("start", 9e9), ("seconds", -1), ("selected", 2000), ("selected", 1.5)):
        with pytest.raises(EcgkitError):
            setattr(viewer, name, value)
    for call in (lambda: viewer.show("100"), lambda: EcgViewer(1), lambda: view_strip("100")):
        with pytest.raises(EcgkitError):
            call()
    assert (viewer.start, viewer.seconds, viewer.selected, viewer.strip) == (0, 8, None, strip)
    viewer.set_state({"selected": 2000})  # From a browser that still shows an earlier strip.
    assert viewer.selected is None


def test_a_record_comes_with_its_reference_beats():
    record = load_record("100")
    strip = view_strip(record, 3, height=200).strip
    is_beat = np.isin(record.symbols, list("NLRejAaJSVEF/fQ"))
    assert (strip.title, strip.start, strip.height) == ("Record 100, lead MLII", 3, 200)
    assert strip.simulated == record.simulated
    assert strip.peaks.tolist() == record.samples[is_beat].tolist()
    assert [text[-1] for text in strip.texts] == record.symbols[is_beat].tolist()
    assert Strip.of(record, peaks=[5]).labels is None
    with pytest.raises(EcgkitError, match="'colour'"):
        Strip.of(record, colour="red")


@pytest.mark.parametrize("level", [1, 2, 3])
def test_tiles_keep_every_extreme_and_pass_over_gaps(level):
    signal, size = wave(300_001), 8**level
    signal[1000:2100], signal[5] = np.nan, np.inf
    pieces = [tiles.tile(signal, level, index) for index in range(tiles.count(signal, level))]
    bins = (signal[first : first + size] for first in range(0, len(signal), size))
    finite = (one[np.isfinite(one)].tolist() or [np.nan] for one in bins)
    expected = [(min(one), max(one)) for one in finite]
    np.testing.assert_array_equal(np.frombuffer(b"".join(pieces), "<f4").reshape(-1, 2), expected)


def test_a_whole_signal_takes_two_bytes_a_sample_unless_that_would_blur_it():
    signal = wave(100_000)
    signal[7] = np.nan
    packed = tiles.whole(signal)
    steps = np.frombuffer(packed["data"], "<i2")
    values = np.where(steps == tiles.GAP, np.nan, packed["middle"] + packed["step"] * steps)
    np.testing.assert_allclose(values, signal, atol=1e-4)
    signal[9] = 1e6
    np.testing.assert_array_equal(np.frombuffer(tiles.whole(signal)["data"], "<f4"), signal)


def test_new_labels_are_one_small_message(strip):
    viewer = EcgViewer(strip)
    sent = listen(viewer)
    viewer.show(replace(strip, labels=strip.labels[::-1], lit=strip.labels == "V"))
    [(message, buffers)] = sent
    assert changed(message) == {"_labels", "_lit"}
    assert sum(map(len, buffers)) == 2 * 2000


def test_a_short_changed_signal_goes_whole_and_alone():
    raw, filtered = wave(3000), wave(3000, seed=1)
    viewer = EcgViewer(Strip({"II": raw}, 300, behind={"II": raw}))
    sent = listen(viewer)
    viewer.show(replace(viewer.strip, leads={"II": filtered}))
    [(_, buffers)] = sent
    assert buffers == [filtered.tobytes()]


def test_a_long_changed_signal_brings_the_window_and_answers_for_the_rest(strip):
    viewer, other = EcgViewer(strip), wave(600_000, seed=1)
    old_key, viewer.start = viewer._signal0["key"], 1000
    sent = listen(viewer)
    viewer.show(replace(strip, leads={"II": other}))
    [(_, buffers)] = sent
    assert other[300_000:302_400].tobytes() in b"".join(buffers)
    assert sum(map(len, buffers)) < 60_000
    viewer._handle_custom_msg({"key": old_key, "tiles": ["0/1"]}, [])
    viewer._handle_custom_msg({"key": viewer._signal0["key"], "tiles": ["0/1"]}, [])
    assert [buffers for _, buffers in sent[1:]] == [[other[4096:8192].tobytes()]]


def test_a_day_is_neither_copied_nor_sent():
    day = np.resize(wave(1000), 24 * 3600 * 360)
    tracemalloc.start()
    viewer = EcgViewer(Strip({"II": day}, 360, peaks=280 * np.arange(110_000)))
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert most < day.nbytes / 20
    assert sum(map(len, viewer._signal0["tiles"].values())) < 100_000


def test_the_students_place_is_kept_until_a_strip_asks_for_another(strip):
    viewer = EcgViewer(strip)

    def after(shown, **options):
        viewer.show(strip)
        viewer.set_state({"start": 50, "seconds": 4, "selected": 52})
        viewer.show(shown, **options)
        return viewer.start, viewer.seconds, viewer.selected

    assert after(replace(strip, title="Relabelled", labels=None)) == (50, 4, 52)
    assert after(replace(strip, peaks=strip.peaks[2:] + 1, labels=None)) == (50, 4, 50)
    assert after(replace(strip, peaks=strip.peaks[:9], labels=None)) == (50, 4, None)
    assert after(replace(strip, start=9, selected=10)) == (9, 8, 10)
    assert after(strip, move=True) == (0, 8, None)
    assert after(Strip({"II": wave(60_000)}, 300, "Another")) == (0, 8, None)
    assert after(Strip({"II": wave(600)}, 300, origin=70, seconds=5)) == (70, 2, None)


def test_a_move_is_sent_even_if_python_thinks_that_the_browser_is_there(strip):
    viewer = EcgViewer(strip)
    sent = listen(viewer)
    viewer.show(strip, move=True)
    assert [changed(message) for message, _ in sent] == [{"start", "seconds", "selected"}]


def test_next_beat_centres_each_in_turn_and_goes_round(strip):
    viewer, seen = EcgViewer(strip), []
    viewer.observe(lambda change: seen.append((change["new"], viewer.start)), "selected")
    assert [viewer.next_beat("V") for _ in range(5)] == [7, 507, 1007, 1507, 7]
    assert seen[:2] == [(7, 3.5), (507, 503.5)]
    assert (viewer.next_beat("S"), viewer.selected) == (None, 7)
    assert EcgViewer().next_beat("V") is None


def test_the_still_shows_the_window_and_keeps_text_as_text():
    signal, title = wave(3000), r"$\nonsense$"
    strip = Strip(
        {"II": signal, "energy": signal**2},
        100,
        title,
        start=104,
        seconds=4,
        origin=100,
        peaks=[100, 500, 700],
        labels=["S", "V", title],
        lit=[True, True, False],
        selected=2,
        shades=[(105, 106, "noisy"), (120, 121, "later")],
        behind={"II": -signal},
        unit={"energy": "mV²"},
        simulated=True,
    )
    figure = blank_figure((9, 3), simulated=False)
    draw_still(figure, strip)
    assert to_png(figure).startswith(b"\x89PNG")
    top, bottom = figure.axes
    assert (top.get_xlim(), top.get_title("right")) == ((104, 108), "SIMULATED DATA")
    np.testing.assert_array_equal(top.lines[0].get_ydata()[:400], -signal[400:800])
    np.testing.assert_array_equal(top.lines[1].get_ydata()[:400], signal[400:800])
    assert {text.get_text() for text in top.texts} == {"II", "V", title}
    assert {text.get_text() for text in bottom.texts} == {"energy", "noisy"}
    assert bottom.get_ylabel() == "mV²"


@pytest.mark.parametrize("signal", [[1], [np.nan] * 50, np.zeros(500, np.int16), wave(99_999)])
def test_a_notebook_gets_the_widget_and_a_picture(signal):
    bundle = EcgViewer(Strip({"II": signal}, 10, seconds=1e6, peaks=[]))._repr_mimebundle_()
    assert bundle["text/plain"] == "Run this cell for the widget"
    assert bundle["image/png"].startswith(b"\x89PNG")
    assert "application/vnd.jupyter.widget-view+json" in bundle
