from ecgkit.experiments.unseen_patients import split_fold, training_examples
from ecgkit.views.lesson11 import ideas_explorer


def test_each_idea_changes_the_result_and_mistakes_show_in_their_strips(move_every_control):
    train, held_out = split_fold(training_examples(), 0)
    widget = ideas_explorer(train[:: len(train) // 200 | 1], held_out[: len(held_out) // 3])
    move_every_control(widget)
    assert widget.result.result.f1["V"] < widget.result.reference.f1["V"]
    _, sample, peaks, labels = widget.result.strip
    assert labels[peaks == sample] == [widget.controls["mistake"].value[0]]
