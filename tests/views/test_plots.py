import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.beats import Beats
from ecgkit.data import Record
from ecgkit.evaluation import Confusion, compare
from ecgkit.views import plot_classes, plot_confusion, plot_losses, plot_scores, plot_strip
from ecgkit.views.scores import describe

RESULT = Confusion([[1200, 0, 300], [10, 0, 0], [10, 0, 90]], "NSV")
RECORD = Record(
    name="100",
    signal=np.arange(1000.0),
    fs=100,
    lead="MLII",
    leads=("MLII",),
    samples=np.array([50, 250, 260, 350, 900]),
    symbols=np.array(list("NA+VN")),
    notes=np.full(5, ""),
    simulated=False,
)
LABELS = np.array(list("VNN"))
BEATS = Beats(
    x=np.array([[9.0, 9], [0, 2], [2, 4]]),
    labels=LABELS,
    symbols=LABELS,
    records=np.full(3, "100"),
    samples=np.arange(3),
    rr=np.ones((3, 4)),
    fs=100,
    before=1,
    scaling="none",
    simulated=False,
)


def texts(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("simulated", [True, False])
def test_figures_and_tables_are_marked_only_on_simulated_data(monkeypatch, tmp_path, simulated):
    monkeypatch.setenv("ECGKIT_DATA", "simulated" if simulated else str(tmp_path))
    figures = [plot_confusion(RESULT), plot_scores(RESULT), plot_losses({"net": [2, 1]})]
    for figure in [*figures, plot_strip(RECORD), plot_classes(BEATS)]:
        assert ("SIMULATED" in figure.get_supxlabel()) == simulated
    for table in (RESULT.table(), compare({"ours": RESULT})):
        assert ("SIMULATED" in table.to_html()) == ("SIMULATED" in str(table)) == simulated


def test_the_matrix_has_true_classes_down_and_predictions_across():
    figure = plot_confusion(RESULT)
    [ax] = figure.axes
    cells = {text.xy: text.get_text() for text in ax.texts}
    assert (cells[0, 0], cells[2, 0], cells[0, 2]) == ("1,200", "300", "10")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("predicted class", "true class")
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_bars_tell_zero_from_undefined():
    assert [texts(ax) for ax in plot_scores(RESULT).axes] == [
        ["80", "0", "90"],
        ["98", "n/a", "23"],
    ]


def test_an_earlier_result_is_matched_by_class():
    earlier = Confusion([[1, 1], [1, 3]], "VN")
    assert texts(plot_scores(RESULT, earlier).axes[0]) == ["75", "n/a", "50", "80", "0", "90"]


def test_a_strip_shows_its_own_samples_and_beats():
    [ax] = plot_strip(RECORD, start=2, seconds=2).axes
    np.testing.assert_allclose(ax.lines[0].get_xydata().T, np.arange(200, 400) / [[100], [1]])
    assert [(text.get_position()[0], text.get_text()) for text in ax.texts] == [
        (2.5, "S"),
        (3.5, "V"),
    ]


@pytest.mark.parametrize("start", [-1, 10])
def test_a_strip_outside_the_record_names_the_range(start):
    with pytest.raises(EcgkitError, match="between 0 and 10 s"):
        plot_strip(RECORD, start)


def test_each_class_panel_shows_its_mean():
    means = [ax.lines[-1].get_ydata().tolist() for ax in plot_classes(BEATS).axes]
    assert means == [[1, 3], [9, 9]]


def test_losses_count_epochs_from_one():
    [ax] = plot_losses({"net": [4, 2]}).axes
    assert ax.lines[0].get_xydata().tolist() == [[1, 4], [2, 2]]


def test_the_sentence_gives_the_baseline():
    wanted = "Accuracy 80.1% (always N: 93.2%). Sensitivity: N 80.0%, S 0.0%, V 90.0%."
    assert describe(RESULT) == wanted
