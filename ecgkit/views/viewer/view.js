// One view of the widget: its elements, its window, and when it is drawn.
import { Recording, bisect } from "./beats.js";
import { listenToKeys, listenToPointers } from "./controls.js";
import { OVERVIEW_HEIGHT, SHAPES, geometry, paint, paintOverview, rowRange } from "./paint.js";
import { beatWords, caliperWords, counted, windowWords } from "./words.js";

const LEAST_SAMPLES = 16;
const MOST_BUTTONS = 12;
const LIT = Symbol("lit");
const HINTS = {
  idle: "Drag pans · Ctrl+scroll zooms (or click, then scroll) · Shift+drag measures",
  focused: "Scroll or + − zooms · ← → pan · Shift+← → step beats · C caliper · Esc leaves",
  measuring: "Drag to measure · ← → move one end · Shift+← → both · Esc",
};
const KEYS =
  "Arrows pan and zoom, Home and End go to the ends, Shift with left or right steps through the " +
  "beats, a class's letter goes to its next beat, C starts the caliper, and Escape clears.";

function add(parent, tag, name, attributes = {}) {
  const element = parent.appendChild(document.createElement(tag));
  element.className = `ecg-viewer${name && "-"}${name}`;
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

function say(element, text) {
  if (element.textContent !== text) element.textContent = element.title = text;
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function sized(canvas, width, height, ratio, font) {
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down)
    [canvas.width, canvas.height] = [across, down];
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width + 1, height + 1);
  return Object.assign(pen, { font: `11px ${font}`, textBaseline: "middle" });
}

class View {
  constructor(el, recording) {
    Object.assign(this, { recording, hovered: null, caliper: null, buttons: new Map() });
    this.closing = new AbortController();
    const on = (target, type, listener, options) =>
      target.addEventListener(type, listener, { ...options, signal: this.closing.signal });
    this.build(el, on);
    listenToPointers(this, on);
    listenToKeys(this, on);
    this.redraw = () => {
      if (!this.closing.signal.aborted) this.frame ||= requestAnimationFrame(() => this.draw());
    };
    for (const type of ["focusin", "focusout"]) on(this.root, type, this.redraw);
    on(window, "resize", this.redraw);
    // Each notebook program names its theme in an attribute of one of these two.
    const followTheme = () => {
      if (this.theme().paper !== this.scene?.theme.paper) this.redraw();
    };
    this.themes = new MutationObserver(followTheme);
    // A cell that is out of sight keeps its old style until it is scrolled to.
    this.sight = new IntersectionObserver(followTheme);
    this.sight.observe(this.root);
    for (const top of [document.documentElement, document.body]) {
      this.themes.observe(top, { attributes: true });
    }
    this.sizes = new ResizeObserver(this.redraw);
    this.sizes.observe(this.paper);
    recording.views.add(this);
    this.fit();
  }

  build(el, on) {
    this.root = add(el, "div", "");
    const bar = add(this.root, "div", "bar");
    this.warning = add(bar, "span", "simulated");
    this.title = add(bar, "span", "title");
    this.classes = add(bar, "span", "classes");
    const button = (text, name, action) => {
      const made = add(bar, "button", "button", {
        type: "button",
        "aria-label": name,
        title: name,
      });
      made.textContent = text;
      on(made, "click", () => this.scene && action());
      return made;
    };
    button("−", "Zoom out", () => this.zoom(2));
    button("+", "Zoom in", () => this.zoom(0.5));
    this.caliperButton = button("Caliper", "Caliper", () => this.toggleCaliper());
    this.paper = add(this.root, "div", "paper");
    const described = {
      tabindex: 0,
      role: "application",
      "aria-label": "ECG",
      "aria-description": KEYS,
    };
    this.canvas = add(this.paper, "canvas", "canvas", described);
    this.tip = add(this.paper, "div", "tip", { role: "tooltip", hidden: "" });
    const foot = add(this.root, "div", "foot");
    this.readout = add(foot, "span", "readout", { "aria-live": "polite" });
    this.hint = add(foot, "span", "hint");
    this.overview = document.createElement("canvas");
  }

  close() {
    this.closing.abort();
    this.sizes.disconnect();
    this.themes.disconnect();
    this.sight.disconnect();
    cancelAnimationFrame(this.frame);
    this.recording.views.delete(this);
    this.root.remove();
  }

  allowed(seconds) {
    return Math.min(this.recording.duration, Math.max(seconds, LEAST_SAMPLES / this.recording.fs));
  }

  window(start = this.recording.get("start"), wanted = this.recording.get("seconds")) {
    const seconds = this.allowed(wanted);
    return { start: clamp(start, this.recording.origin, this.recording.end - seconds), seconds };
  }

  selected() {
    const beat = this.recording.get("selected") ?? null;
    return beat < this.recording.peaks.length ? beat : null;
  }

  move(start, seconds) {
    this.recording.set(this.window(start, seconds));
  }

  centre(time) {
    this.move(time - this.window().seconds / 2);
  }

  reveal(time) {
    const { start, seconds } = this.window();
    if (time < start + seconds / 40 || time > start + seconds - seconds / 40) this.centre(time);
  }

  pan(share) {
    const { start, seconds } = this.window();
    this.move(start + share * seconds);
  }

  /** Zoom about a share of the width: by default the selected beat, or else the middle. */
  zoom(factor, about) {
    const { start, seconds } = this.window();
    const beat = this.selectedInView();
    about ??= beat === null ? 0.5 : (this.recording.time(beat) - start) / seconds;
    const wanted = this.allowed(seconds * factor);
    this.move(start + about * (seconds - wanted), wanted);
  }

  selectedInView() {
    const { start, seconds } = this.window();
    const beat = this.selected();
    const time = this.recording.time(beat);
    return time >= start && time <= start + seconds ? beat : null;
  }

  /** Select the next wanted beat: from the selected one if that is in view, else from the edge. */
  seek(way, isWanted) {
    const { recording } = this;
    const { start, seconds } = this.window();
    const from = this.selectedInView();
    const edge = bisect(recording.sorted, recording.sample(way > 0 ? start : start + seconds));
    const place = from === null ? edge - (way < 0) : recording.place(from) + way;
    const beat = recording.find(place, way, isWanted);
    if (beat !== null) this.recording.set({ selected: beat });
    return beat;
  }

  step(way) {
    const beat = this.seek(way, () => true);
    if (beat !== null) this.reveal(this.recording.time(beat));
  }

  next(label, isBack) {
    const { recording } = this;
    const isWanted = (beat) =>
      label === LIT ? recording.lit[beat] : recording.kind(beat).label === label;
    const beat = this.seek(isBack ? -1 : 1, isWanted);
    if (beat !== null) this.centre(recording.time(beat));
  }

  hover(beat) {
    if (beat !== this.hovered) this.redraw();
    this.hovered = beat;
  }

  measure(caliper) {
    const { length, rows } = this.recording;
    const within = (sample) => clamp(Math.round(sample), 0, length - 1);
    const row = caliper && clamp(caliper.row, 0, rows.length - 1);
    this.caliper = caliper && { row, from: within(caliper.from), to: within(caliper.to) };
    this.redraw();
  }

  /** The caliper opens on the selected beat's RR interval, or else in the middle. */
  toggleCaliper() {
    const { recording } = this;
    const { start, seconds } = this.window();
    const beat = this.selectedInView();
    const place = beat === null ? 0 : recording.place(beat);
    const middle = [0.45, 0.55].map((share) => recording.sample(start + share * seconds));
    const [from, to] = place ? recording.sorted.subarray(place - 1, place + 1) : middle;
    this.isMeasuring = !this.isMeasuring;
    this.measure(this.isMeasuring ? { row: 0, from, to } : null);
  }

  /** Escape drops the caliper, then the selection, then the focus. */
  clear() {
    if (this.caliper) this.measure(null);
    else if (this.selected() !== null) this.recording.set({ selected: null });
    else document.activeElement.blur();
    this.isMeasuring = false;
  }

  theme() {
    const style = getComputedStyle(this.root);
    const [ink, paper] = [style.color, style.backgroundColor];
    const isDark = Number(paper.match(/[\d.]+/g)?.[1]) < 128;
    const own = isDark
      ? { faint: "#b4b4b4", faded: "#858585", accent: "#64b5f6", grid: "#d9707a", halo: "#ffe14d" }
      : { faint: "#595959", faded: "#a6a6a6", accent: "#1565c0", grid: "#e0606a", halo: "#ffd000" };
    return { ink, paper, isDark, shade: "#7a8ca5", font: style.fontFamily, ...own };
  }

  fit() {
    const hasStrip = this.recording.update();
    const height = `${hasStrip ? this.recording.height : 60}px`;
    if (this.root.style.height !== height) this.root.style.height = height;
    if (!hasStrip) say(this.readout, "No signal yet.");
    return hasStrip;
  }

  draw() {
    this.frame = null;
    if (!this.fit()) return;
    const { recording } = this;
    const isNew = this.turn !== recording.turn;
    if (isNew) this.take();
    const [width, height] = [this.paper.clientWidth, this.paper.clientHeight];
    if (width < 80) return;
    const { start, seconds } = this.window();
    const [first, last] = [recording.sample(start), recording.sample(start + seconds)];
    const [theme, ratio, places] = [
      this.theme(),
      devicePixelRatio,
      geometry(recording, width, height),
    ];
    const ranges = this.ranges(first, last, isNew);
    const scene = { recording, start, seconds, theme, ratio, ranges, ...places };
    this.scene = Object.assign(scene, {
      selected: this.selected(),
      hovered: this.hovered,
      caliper: this.caliper,
      sharp: (pixels) => Math.round(pixels * ratio) / ratio,
      x: (time) => places.left + (places.wide * (time - start)) / seconds,
      y: (row, value) => {
        const [[top, bottom], [low, high]] = [places.rows[row], ranges[row]];
        return bottom - ((bottom - top) * (value - low)) / (high - low);
      },
    });
    const look = [recording.turn, width, ratio, theme.paper, theme.ink].join();
    if (look !== this.look)
      paintOverview(sized(this.overview, width, OVERVIEW_HEIGHT, ratio, theme.font), scene);
    this.look = look;
    const isExact = paint(
      sized(this.canvas, width, height, ratio, theme.font),
      scene,
      this.overview,
    );
    recording.signals.forEach((signal) => signal.fetch(first, last));
    this.describe(isExact);
  }

  /** During a drag the scale glides, since a jump would be read as signal. */
  ranges(first, last, isNew) {
    const wanted = this.recording.rows.map((row) => rowRange(row, first, last, this.recording.fs));
    if (isNew || !this.isDragging) return wanted;
    return wanted.map(([low, high], row) =>
      [low, high].map((goal, end) => {
        const gap = goal - this.scene.ranges[row][end];
        if (Math.abs(gap) < (high - low) / 200) return goal;
        this.redraw();
        return goal - 0.8 * gap;
      }),
    );
  }

  /** Show a new strip's title and classes. Buttons stay in place, so that they keep the focus. */
  take() {
    const { recording, buttons } = this;
    const clock = [recording.origin, recording.length, recording.fs, recording.rows.length].join();
    // Records can share a clock. A new filter keeps the raw signal behind it, and so the caliper.
    const keys = [...recording.signals.keys()];
    const isSame = clock === this.clock && keys.some((key) => this.keys.includes(key));
    if (!isSame) [this.caliper, this.isMeasuring] = [null, false];
    if (this.peaks !== recording.peaks) this.hovered = null;
    Object.assign(this, { clock, keys, turn: recording.turn, peaks: recording.peaks });
    say(this.title, recording.title);
    say(this.warning, recording.simulated ? "SIMULATED DATA" : "");
    const lit = { label: LIT, count: recording.litSamples.length, colour: "#ffd000", shape: "s" };
    const kinds = [...recording.classes.slice(0, MOST_BUTTONS), ...(lit.count ? [lit] : [])];
    for (const [label, button] of buttons) {
      if (!kinds.some((kind) => kind.label === label) && buttons.delete(label)) button.remove();
    }
    kinds.forEach(({ label, count, colour, shape }, place) => {
      if (!buttons.has(label)) {
        const button = add(this.classes, "button", "button", { type: "button" });
        const corners = SHAPES[shape].map((corner) =>
          corner.map((at) => `${50 + 42 * at}%`).join(" "),
        );
        const look = {
          clipPath: label === LIT ? "" : `polygon(${corners})`,
          background: colour ?? "",
        };
        Object.assign(add(button, "span", label === LIT ? "halo" : "shape").style, look);
        add(button, "span", "count");
        button.onclick = (event) => this.next(label, event.shiftKey);
        this.classes.insertBefore(button, this.classes.children[place]);
        buttons.set(label, button);
      }
      const [button, name] = [buttons.get(label), label === LIT ? "lit" : label];
      button.lastChild.textContent = `${name} ${counted(count)} ›`;
      button.setAttribute("aria-label", `Next ${name} beat, of ${counted(count)}`);
      button.title = `Next ${name} beat. Shift goes back.`;
    });
  }

  describe(isExact) {
    const { recording, start, seconds, selected, hovered, caliper, x, right } = this.scene;
    const parts = [
      windowWords(recording, start, seconds),
      caliper && `Caliper: ${caliperWords(recording, caliper)}`,
      selected !== null && `Selected: ${beatWords(recording, selected).join(" · ")}`,
      !isExact && "Waiting for detail",
    ];
    // A screen reader waits for the end of a drag.
    const isBusy = String(Boolean(this.isDragging));
    if (this.readout.getAttribute("aria-busy") !== isBusy)
      this.readout.setAttribute("aria-busy", isBusy);
    say(this.readout, `${parts.filter(Boolean).join(". ")}.`);
    const hasFocus = this.root.matches(":focus-within");
    say(this.hint, HINTS[this.isMeasuring ? "measuring" : hasFocus ? "focused" : "idle"]);
    this.caliperButton.setAttribute("aria-pressed", Boolean(this.isMeasuring));
    this.tip.hidden = hovered === null;
    if (hovered === null) return;
    this.tip.textContent = beatWords(recording, hovered).join("\n");
    const [at, width, gap] = [
      x(recording.time(hovered)),
      this.tip.offsetWidth,
      Math.max(24, this.scene.reach + 8),
    ];
    const left = at + gap + width < right ? at + gap : at - gap - width;
    this.tip.style.left = `${Math.max(0, left)}px`;
  }
}

export default function widget() {
  let recording;
  return {
    initialize({ model }) {
      recording = new Recording(model);
      return () => recording.close();
    },
    render({ el }) {
      const view = new View(el, recording);
      return () => {
        view.close();
        if (!recording.views.size) recording.close();
      };
    },
  };
}
