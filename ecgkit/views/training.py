"""Training, drawn as it runs: the loss, and what the network has learned so far."""

import html
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import anywidget
import ipywidgets as widgets
import numpy as np
from IPython.display import display

from ecgkit._runtime.progress import Epoch, live_view, watch_epochs
from ecgkit.views.charts import Axis, Lines, Panel, Picture, Scene
from ecgkit.views.charts.stage import Stage
from ecgkit.views.outputs import StandIn
from ecgkit.views.running import BackgroundTask
from ecgkit.views.style import COLOURS, FADED, to_png

MOST_UNITS = 40


def training_scene(epoch: Epoch, height: int = 210) -> Scene:
    """The loss so far, the first layer's weights, and for an autoencoder one reconstruction."""
    count = len(epoch.losses)
    whole = sorted({1, *np.linspace(0, epoch.epochs, 6).round()[1:].clip(1).tolist()})
    loss = Panel(
        [Lines(np.arange(1, count + 1), epoch.losses, marker="o", size=4)],
        f"Loss: {epoch.losses[-1]:.3g}",
        Axis("epoch", (0.5, epoch.epochs + 0.5), whole),
        Axis(limits=(0, 1.05 * max(epoch.losses) or 1)),
    )
    kernel, reconstruction = epoch.look()
    units = kernel.reshape(-1, kernel.shape[-1]).T[:MOST_UNITS]
    limit = float(np.percentile(np.abs(units), 99))
    picture = Picture(units, (0, units.shape[1]), (0, len(units)), limits=(-limit, limit))
    title = "First layer's weights (red +, blue −)"
    panels = [loss, Panel([picture], title, Axis("input"), Axis(f"unit, of {kernel.shape[-1]}"))]
    if reconstruction is not None:
        wanted, got = reconstruction
        places, spare = np.arange(len(wanted)), 0.2 * np.ptp(wanted) + 1e-6
        lines = [Lines(places, wanted, FADED, 2.5), Lines(places, got, COLOURS["N"])]
        limits = float(wanted.min() - spare), float(wanted.max() + spare)
        panels.append(Panel(lines, "Wanted (grey) and rebuilt", Axis("input"), Axis("", limits)))
    return Scene(panels, height=height)


class StopButton(anywidget.AnyWidget):
    """A busy kernel hears no widget, so this button interrupts it from the page."""

    _esm = Path(__file__).with_name("stop.js").read_text(encoding="utf-8")


class _Stopped(KeyboardInterrupt):
    def _render_traceback_(self) -> list[str]:
        return ["Training was stopped. Run the cell again before you go on."]


@contextmanager
def watch_training() -> Iterator[None]:
    """Draw every network that trains inside a `with` block, epoch by epoch, with a Stop button.

    The picture shows the loss and the weights of the first layer. For an autoencoder or an RBM, it
    also shows the reconstruction of one input. It works for the networks in `ecgkit.models` and for
    `train`, but not for Keras's own `model.fit`.

    Yields
    ------
    None
        The block gets no value, so write it without `as`.

    Examples
    --------
    A notebook shows the widget. Anywhere else, a short description of it is printed.

    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import RBM
    >>> from ecgkit.views import watch_training
    >>> beats = load_beats(208, scaling="minmax")
    >>> with watch_training():
    ...     rbm = RBM(16, epochs=2).fit(beats.x)
    {...}
    """
    status, stop, stage, run = widgets.HTML(), StopButton(), Stage(), BackgroundTask()
    box = widgets.VBox([widgets.HBox([stop, status]), stage])
    latest: Epoch | None = None

    def say(text: str) -> None:
        status.value = f'<span role="status">{html.escape(text)}</span>'

    def heard(epoch: Epoch) -> None:
        nonlocal latest
        latest = epoch
        if run.is_due("epoch"):
            say(epoch.describe())
            stage.show(training_scene(epoch))

    say("Starting to train…")
    stand_in = StandIn()
    display(live_view(box), raw=True)
    try:
        with watch_epochs(heard):
            yield
        if latest:
            stage.show(training_scene(latest))
            stand_in.draw(lambda: to_png(stage.still()))
        say("Finished. This is the last network that was trained." if latest else "Finished.")
    except KeyboardInterrupt:
        say("Stopped.")
        raise _Stopped from None
    finally:
        stop.layout.display = "none"
