import gc

import pytest

from ecgkit import EcgkitError
from ecgkit._runtime.progress import track
from ecgkit.views import Explorer, menu, new_figure, slider


def draw(result):
    figure, ax = new_figure(size=(1, 1))
    figure.set_layout_engine("none")
    ax.set_axis_off()
    ax.text(0, 0.5, str(result))
    return figure


def build(compute=lambda a, b: (a, b), describe=str, **options):
    controls = {"a": slider("A", 1, 0, 9), "b": menu("B", ["x", "y"])}
    return Explorer(controls, compute, draw, describe, **options)


def failing_at_two(error):
    def compute(a, b):
        if a == 2:
            raise error
        return a, b

    return compute


def test_without_a_button_every_control_acts_at_once(move_every_control):
    explorer = build()
    move_every_control(explorer)
    assert explorer.result == (9, "y")
    assert explorer.controls["a"].continuous_update


def test_a_change_waits_for_the_button():
    explorer = build(button="Train")
    explorer.controls["a"].value = 5
    assert explorer.result == (1, "x")
    assert "Press Train" in explorer.status.value
    explorer.button.click()
    assert explorer.result == (5, "x")
    assert "Press" not in explorer.status.value


def test_an_instant_control_does_not_apply_a_waiting_change():
    explorer = build(button="Train", instant=["b"])
    explorer.controls["a"].value = 5
    explorer.controls["b"].value = "y"
    assert explorer.result == (1, "y")
    explorer.button.click()
    assert explorer.result == (5, "y")


def test_work_shows_progress_and_locks_the_button():
    seen = []

    def compute(a, b):
        if a == 2:
            seen.extend(
                (explorer.status.value, explorer.button.disabled) for _ in track([0], "Fit")
            )

    explorer = build(compute, button="Train")
    explorer.controls["a"].value = 2
    explorer.button.click()
    [(status, locked)] = seen
    assert "Fit…" in status
    assert locked
    assert not explorer.button.disabled


@pytest.mark.parametrize("kind", [EcgkitError, ValueError])
def test_an_error_shows_as_text_and_the_widget_recovers(kind):
    error = kind("<b>no</b>")
    explorer = build(failing_at_two(error))
    picture = bytes(explorer.picture.value)
    explorer.controls["a"].value = 2
    assert explorer.error is error
    assert "&lt;b&gt;no&lt;/b&gt;" in explorer.status.value
    assert (explorer.result, bytes(explorer.picture.value)) == ((1, "x"), picture)
    explorer.controls["a"].value = 3
    assert (explorer.result, explorer.error) == ((3, "x"), None)


def test_an_interrupt_keeps_the_last_result():
    explorer = build(failing_at_two(KeyboardInterrupt()), button="Train")
    explorer.controls["a"].value = 2
    explorer.button.click()
    assert "Stopped" in explorer.status.value
    assert (explorer.result, explorer.button.disabled) == ((1, "x"), False)


def test_a_fault_in_the_first_picture_stops_the_cell():
    with pytest.raises(ZeroDivisionError):
        build(lambda a, b: a / 0)


@pytest.mark.parametrize("simulated", [True, False])
def test_the_sentence_stays_text_and_names_simulated_data(monkeypatch, tmp_path, simulated):
    monkeypatch.setenv("ECGKIT_DATA", "simulated" if simulated else str(tmp_path))
    status = build(describe=lambda _: "<i>").status.value
    assert "&lt;i&gt;" in status
    assert ("SIMULATED" in status) == simulated


def test_a_still_picture_goes_with_the_widget():
    bundle = build()._repr_mimebundle_()
    assert bundle["image/png"].startswith(b"\x89PNG")
    assert "application/vnd.jupyter.widget-view+json" in bundle


def test_garbage_collection_resumes_after_a_picture_that_fails():
    explorer = Explorer({"a": slider("A", 1, 0, 9)}, lambda a: a, lambda a: draw(1 / a))
    explorer.controls["a"].value = 0
    assert isinstance(explorer.error, ZeroDivisionError)
    assert gc.isenabled()


def test_an_old_result_never_passes_for_that_of_the_new_settings():
    explorer = build(button="Train", instant=["b"])

    def is_faded():
        return "ecg-outdated" in explorer._frame._dom_classes

    explorer.controls["a"].value = 5
    explorer.controls["b"].value = "y"
    assert "for the old “A”" in explorer.status.value
    assert "(1, " not in explorer.status.value
    assert is_faded()
    explorer.controls["a"].value = 1
    assert "(1, &#x27;y&#x27;)" in explorer.status.value
    assert not is_faded()

    explorer = build(failing_at_two(EcgkitError("No.")))
    explorer.controls["a"].value = 2
    assert is_faded()
    explorer.controls["a"].value = 3
    assert not is_faded()


def test_a_move_that_arrives_during_the_work_is_not_lost():
    def compute(a, b):
        if (a, b) == (2, "x"):
            assert "ecg-outdated" in explorer._frame._dom_classes  # It stays faded meanwhile.
            explorer.controls["b"].value = "y"
        return a, b

    explorer = build(compute, button="Train", instant=["b"])
    explorer.controls["a"].value = 2
    explorer.button.click()
    assert explorer.result == (2, "y")
