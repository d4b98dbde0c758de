// What pointers, the wheel and keys do to a view.

const CLICK_PIXELS = 4;

export function listenToPointers(view, on) {
  const { canvas, recording } = view;
  const pointers = new Map();
  let drag = null;
  let isOnlyFocus = false;
  const place = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  const share = (x) => (x - view.scene.left) / view.scene.wide;
  const timeAt = (x) => view.window().start + share(x) * view.window().seconds;
  const beatAt = ({ x, y }) => {
    const reach = (25 * view.window().seconds) / view.scene.wide;
    return y < view.scene.bottom && x >= view.scene.left ? recording.near(timeAt(x), reach) : null;
  };
  const spread = () => {
    const [a, b = a] = pointers.values();
    return { middle: (a.x + b.x) / 2, gap: Math.max(20, Math.hypot(a.x - b.x, a.y - b.y)) };
  };
  // The time under the hand stays under it, with one finger or two.
  const grab = (moved) => {
    const { middle, gap } = spread();
    drag = {
      kind: "pan",
      moved,
      middle,
      gap,
      time: timeAt(middle),
      seconds: view.window().seconds,
    };
  };
  const follow = ({ x }) => {
    if (drag.kind === "overview") {
      view.centre(recording.origin + share(x) * recording.duration - drag.offset);
    } else if (drag.kind === "caliper") {
      view.measure({ ...view.caliper, to: recording.sample(timeAt(x)) });
    } else {
      const { middle, gap } = spread();
      drag.moved ||= Math.abs(middle - drag.middle) > CLICK_PIXELS;
      const seconds = view.allowed((drag.seconds * drag.gap) / gap);
      if (drag.moved) view.move(drag.time - share(middle) * seconds, seconds);
    }
  };

  on(canvas, "pointerdown", (event) => {
    if (event.button || !view.scene) return;
    const at = place(event);
    isOnlyFocus = recording.get("_focus_first") && !canvas.matches(":focus");
    canvas.setPointerCapture(event.pointerId);
    canvas.focus({ preventScroll: true });
    pointers.set(event.pointerId, at);
    view.hover(null);
    if (pointers.size > 1) {
      grab(true);
    } else if (at.y >= view.scene.map - 2) {
      const { start, seconds } = view.window();
      const offset = recording.origin + share(at.x) * recording.duration - start - seconds / 2;
      drag = { kind: "overview", offset: Math.abs(offset) < seconds / 2 ? offset : 0 };
      if (!isOnlyFocus) follow(at);
    } else if (event.shiftKey || view.isMeasuring) {
      const sample = recording.sample(timeAt(at.x));
      const row = Math.max(
        0,
        view.scene.rows.findLastIndex(([top]) => top <= at.y),
      );
      drag = { kind: "caliper" };
      view.measure({ row, from: sample, to: sample });
    } else {
      grab(false);
    }
  });
  // JupyterLab would take Shift and a press for selecting cells, and move the focus.
  on(canvas, "mousedown", (event) => {
    if (event.button) return;
    event.preventDefault();
    event.stopPropagation();
  });
  on(canvas, "pointermove", (event) => {
    if (!view.scene) return;
    const at = place(event);
    if (drag && pointers.has(event.pointerId)) {
      pointers.set(event.pointerId, at);
      view.isDragging = true;
      follow(at);
    } else if (!drag) {
      view.hover(beatAt(at));
    }
    const isOverview = at.y >= view.scene.map - 2;
    const isCaliper = drag
      ? drag.kind === "caliper"
      : !isOverview && (event.shiftKey || view.isMeasuring);
    const isClickable = isOverview || view.hovered !== null;
    canvas.style.cursor = isCaliper
      ? "crosshair"
      : drag
        ? "grabbing"
        : isClickable
          ? "pointer"
          : "grab";
  });
  const release = (event) => {
    if (!pointers.delete(event.pointerId)) return;
    if (pointers.size) return grab(true);
    if (event.type === "pointerup" && drag.kind === "pan" && !drag.moved && !isOnlyFocus) {
      if (!view.isMeasuring) view.measure(null);
      const selected = beatAt(place(event));
      recording.set({ selected, _pointed: selected === null ? timeAt(place(event).x) : null });
    }
    drag = null;
    view.isDragging = false;
    view.redraw();
    recording.save();
  };
  on(canvas, "pointerup", release);
  on(canvas, "pointercancel", release);
  on(canvas, "pointerleave", () => view.hover(null));

  // A trackpad's pinch arrives as Ctrl and the wheel.
  const turn = (event) => {
    const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    const isOurs = event.ctrlKey || event.metaKey || view.root.matches(":focus-within");
    if (!view.scene || !isOurs) return;
    event.preventDefault();
    event.stopPropagation();
    const pixels = (isSideways ? event.deltaX : event.deltaY) * [1, 30, 300][event.deltaMode];
    const speed = event.ctrlKey && Math.abs(pixels) < 40 ? 0.01 : 0.002;
    view.hover(null);
    if (isSideways) view.pan(pixels / view.scene.wide);
    else view.zoom(Math.exp(speed * pixels), Math.min(1, Math.max(0, share(place(event).x))));
  };
  on(canvas, "wheel", turn, { passive: false });
}

function keyAction(view, { key, shiftKey }) {
  const { recording, caliper } = view;
  const way = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (view.isMeasuring && caliper) {
    const step = Math.max(1, Math.round((view.window().seconds * recording.fs) / view.scene.wide));
    const down = { ArrowUp: -1, ArrowDown: 1 }[key];
    const shift = (from, to) => () => {
      view.measure({ ...caliper, from: caliper.from + from, to: caliper.to + to });
      view.reveal(recording.origin + view.caliper.to / recording.fs);
    };
    if (way) return shift(shiftKey ? way * step : 0, way * step);
    if (key === "PageUp" || key === "PageDown")
      return shift(0, (key === "PageUp" ? -20 : 20) * step);
    if (down) return () => view.measure({ ...caliper, row: caliper.row + down });
  }
  if (way) return shiftKey ? () => view.step(way) : () => view.pan(way / 8);
  const closer = () => view.zoom(1 / 1.5);
  const further = () => view.zoom(1.5);
  const actions = {
    "+": closer,
    "=": closer,
    ArrowUp: closer,
    "-": further,
    ArrowDown: further,
    PageUp: () => view.pan(-1),
    PageDown: () => view.pan(1),
    Home: () => view.centre(recording.origin),
    End: () => view.centre(recording.end),
    ",": () => view.step(-1),
    ".": () => view.step(1),
    c: () => view.toggleCaliper(),
    Escape: () => view.clear(),
  };
  const kind = recording.classes.find(({ label }) => label === key.toUpperCase());
  const action = actions[key.length === 1 ? key.toLowerCase() : key];
  return action ?? (kind && (() => view.next(kind.label, shiftKey)));
}

export function listenToKeys(view, on) {
  on(view.root, "keydown", (event) => {
    // Saving, and running the next cell, still work from here. No plain key gets out.
    const runsCell = event.key === "Enter" && event.shiftKey && event.target === view.canvas;
    if (event.ctrlKey || event.metaKey || event.altKey || runsCell || !view.scene) return;
    event.stopPropagation();
    const action = keyAction(view, event);
    if (action || (event.key === " " && event.target === view.canvas)) event.preventDefault();
    if (action) view.hover(null);
    action?.();
  });
}
