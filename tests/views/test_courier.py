import ipywidgets as widgets
import pytest

from ecgkit.views.courier import Courier


@pytest.fixture
def sent(monkeypatch):
    messages = []
    monkeypatch.setattr(widgets.Widget, "_send", lambda *sent, **_: messages.append(sent[:2]))
    return messages


@pytest.mark.parametrize("works", [False, True])
def test_changes_travel_together_only_where_the_page_can_unpack_them(sent, works):
    courier, labels = Courier(), [widgets.Label(), widgets.Label()]
    courier.works = works
    sent.clear()
    with courier.parcel():
        for label in labels:
            label.value = "new"
    assert [sender for sender, _ in sent] == ([courier] if works else labels)


def test_a_failure_inside_a_parcel_loses_no_change_and_holds_back_no_later_one(sent):
    courier, label = Courier(), widgets.Label()
    courier.works = True
    sent.clear()

    def fail():
        label.value = "first"
        raise ValueError("broken")

    with pytest.raises(ValueError, match="broken"), courier.parcel():
        fail()
    label.value = "second"
    assert [sender for sender, _ in sent] == [courier, label]


def test_each_stocked_step_is_whole_so_that_the_slider_can_jump(sent):
    slider, size = widgets.SelectionSlider(options=[1, 2, 3], value=1), widgets.Label("small")
    courier = Courier()

    def show(value):
        size.value = "large" if value == 3 else "small"

    sent.clear()
    courier.stock(slider, show, [1, 2, 3])
    [(_, message)] = sent
    states = [update["data"]["state"] for [update] in message["content"]["parcels"]]
    assert states == [{"value": "small"}, {"value": "small"}, {"value": "large"}]
    assert size.value == "small"
