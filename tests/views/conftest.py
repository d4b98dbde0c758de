import pytest


def another_value(control):
    if hasattr(control, "options"):
        values = [item[1] if isinstance(item, tuple) else item for item in control.options]
        return values[(control.index + 1) % len(values)]
    if isinstance(control.value, bool):
        return not control.value
    return control.min if control.value > (control.min + control.max) / 2 else control.max


@pytest.fixture
def move_every_control():
    """Move each control of an Explorer in turn, and require a new picture and no error."""

    def move(explorer, **values):
        for name, control in explorer.controls.items():
            before = bytes(explorer.picture.value)
            control.value = values[name] if name in values else another_value(control)
            if "Press" in explorer.status.value:
                explorer.button.click()
            assert explorer.error is None, f"{name}: {explorer.error!r}"
            assert bytes(explorer.picture.value) != before, f"{name} changes nothing"

    return move
