from ecgkit.lessons.start_here import first_slider


def test_the_slider_trades_normal_beats_for_rare_ones(move_every_control):
    widget = first_slider()
    before = widget.result.sensitivity
    move_every_control(widget, weight=20)
    after = widget.result.sensitivity
    assert after["S"] > before["S"] + 10
    assert after["N"] < before["N"]
