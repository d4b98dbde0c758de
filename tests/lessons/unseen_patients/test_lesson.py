from ecgkit.lessons.unseen_patients import ideas_explorer
from ecgkit.papers.unseen_patients import split_fold, training_examples


def test_v_needs_the_shape_and_mistakes_show_in_their_strips():
    widget = ideas_explorer(*split_fold(training_examples(), 0))
    for idea in ("shape", "clusters"):
        widget.controls[idea].value = False
    widget.button.click()
    assert widget.result.result.f1["V"] < widget.result.reference.f1["V"]

    widget.controls["mistake"].value = ("V", "S")
    _, first, peaks, labels = widget.result.strip
    assert labels[peaks == first] == ["V"]
    widget.controls["page"].value = 20
    assert widget.result.strip[1] != first
    assert widget.error is None
