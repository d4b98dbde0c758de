// The strip as the model now holds it, decoded once for all of the model's views.
import { Signal, typed } from "./signals.js";

const RARE_SHARE = 0.5;
const SAVE_MS = 100;

/** The place of the first value that is not below this one. */
export function bisect(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function decoded({ names = [], data }) {
  return { names, codes: typed(names.length > 256 ? Uint32Array : Uint8Array, data) };
}

function inOrder({ data }) {
  const peaks = typed(Uint32Array, data);
  const order = peaks.map((_, beat) => beat);
  if (peaks.some((peak, beat) => peak < peaks[beat - 1])) order.sort((a, b) => peaks[a] - peaks[b]);
  return { peaks, order, sorted: order.map((beat) => peaks[beat]) };
}

export class Recording {
  constructor(model) {
    Object.assign(this, { model, signals: new Map(), parts: new Map(), views: new Set() });
    this.unsaved = {};
    for (const name of ["_turn", "start", "seconds", "selected"]) {
      model.on(`change:${name}`, () => {
        delete this.unsaved[name];
        this.redraw();
      });
    }
    model.on("msg:custom", (message, buffers) => {
      this.signals.get(message.key)?.receive(message, buffers);
      this.redraw();
    });
  }

  redraw() {
    this.views.forEach((view) => view.redraw());
  }

  get(name) {
    return name in this.unsaved ? this.unsaved[name] : this.model.get(name);
  }

  /**
   * Every view follows at once, and the kernel hears a few times a second. Until then the values
   * stay out of the model, where the kernel's echo of older ones would overwrite them.
   */
  set(values) {
    Object.assign(this.unsaved, values);
    if ("selected" in values) this.save(); // The next key may be an answer for that beat.
    else this.saving ||= setTimeout(() => this.save(), SAVE_MS);
    this.redraw();
  }

  save() {
    const values = Object.entries(this.unsaved);
    clearTimeout(this.saving);
    [this.saving, this.unsaved] = [null, {}];
    for (const [name, value] of values) this.model.set(name, value);
    if (values.length) this.model.save_changes();
  }

  part(name, decode) {
    const state = this.model.get(name);
    if (this.parts.get(name)?.state !== state)
      this.parts.set(name, { state, value: decode(state) });
    return this.parts.get(name).value;
  }

  /** Catch up with the model. Returns whether there is a strip. */
  update() {
    const { model } = this;
    if (this.turn === model.get("_turn")) return Boolean(this.rows);
    this.turn = model.get("_turn");
    const { rows, ...frame } = model.get("_frame");
    if (!rows) return false;
    Object.assign(this, frame, this.part("_peaks", inOrder));
    this.duration = this.length / this.fs;
    this.end = this.origin + this.duration;
    this.shades = model.get("_shades");
    this.labels = this.part("_labels", decoded);
    this.texts = this.part("_texts", decoded);
    this.lit = this.part("_lit", ({ data }) => typed(Uint8Array, data));
    this.chances = this.part("_chances", ({ names, data }) => [names, typed(Float32Array, data)]);
    this.takeSignals(rows);
    this.countBeats();
    return true;
  }

  takeSignals(rows) {
    const old = this.signals;
    this.signals = new Map();
    const take = (slot) => {
      const state = this.model.get(`_signal${slot}`);
      const send = (request) => this.model.send(request);
      const signal = old.get(state.key) ?? new Signal(state, this.length, send);
      old.delete(state.key);
      this.signals.set(state.key, signal);
      return signal;
    };
    this.rows = rows.map(([name, unit, hasTwo], row) => ({
      name,
      unit,
      lead: take(2 * row),
      behind: hasTwo && take(2 * row + 1),
    }));
    old.forEach((signal) => signal.close());
  }

  countBeats() {
    const looks = this.model.get("_looks");
    const known = Object.keys(looks);
    const kind = (label) => {
      const [colour, shape, name] = known.includes(label) ? looks[label] : [null, "v", ""];
      return { label, colour, shape, name, samples: [] };
    };
    this.kinds = this.labels.names.map(kind);
    this.plain = kind("");
    this.litSamples = [];
    for (const beat of this.order) {
      this.kinds[this.labels.codes[beat]]?.samples.push(this.peaks[beat]);
      if (this.lit[beat]) this.litSamples.push(this.peaks[beat]);
    }
    for (const one of this.kinds) {
      one.count = one.samples.length;
      const isFew = one.count < RARE_SHARE * this.peaks.length;
      one.isRare = one.colour ? one.label !== "N" : isFew && one.label !== "";
    }
    const place = ({ label }) => (known.includes(label) ? known.indexOf(label) : known.length);
    this.classes = this.kinds.filter(({ label }) => label).sort((a, b) => place(a) - place(b));
  }

  close() {
    clearTimeout(this.saving);
    [this.saving, this.unsaved] = [null, {}];
    this.signals.forEach((signal) => signal.close());
    this.signals.clear();
    this.parts.clear();
    this.turn = this.rows = undefined;
  }

  kind(beat) {
    return this.kinds[this.labels.codes[beat]] ?? this.plain;
  }

  time(beat) {
    return this.origin + this.peaks[beat] / this.fs;
  }

  sample(time) {
    return (time - this.origin) * this.fs;
  }

  /** A beat's place in order of time. */
  place(beat) {
    return this.order.indexOf(beat, bisect(this.sorted, this.peaks[beat]));
  }

  /** The beat nearest to a time, if one lies within reach. */
  near(time, reach) {
    const place = bisect(this.sorted, this.sample(time));
    const gap = (beat) => Math.abs(this.time(beat) - time);
    const close = [this.order[place - 1], this.order[place]].filter((beat) => gap(beat) <= reach);
    return close.sort((a, b) => gap(a) - gap(b))[0] ?? null;
  }

  /** The first wanted beat from a place on, in steps of 1 or −1, going round at the ends. */
  find(place, step, isWanted) {
    const count = this.order.length;
    for (let turn = 0; turn < count; turn++) {
      const beat = this.order[(place + step * turn + 2 * count) % count];
      if (isWanted(beat)) return beat;
    }
    return null;
  }
}
