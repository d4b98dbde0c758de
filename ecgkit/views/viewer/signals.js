// The browser's copy of each signal: all of it, or tiles that it asks the kernel for.

// tiles.py has the same two.
const TILE_BINS = 4096;
const MOST_BINS = 2 * TILE_BINS;
const GAP = -32768;
const MOST_TILES = 160;
const REST_MS = 500;
const PATIENCE_MS = 5000; // An interrupt can lose a request.

/** A message's bytes as a typed array. They are copied, since they may not be aligned. */
export function typed(Kind, view) {
  if (!view) return new Kind(0);
  if (!ArrayBuffer.isView(view)) return new Kind(view);
  return new Kind(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
}

function levelFor(samples) {
  let level = 0;
  while (samples > MOST_BINS * 8 ** level) level++;
  return level;
}

function unpack({ data, middle, step }) {
  if (!step) return typed(Float32Array, data);
  const steps = typed(Int16Array, data);
  const values = new Float32Array(steps.length);
  for (let i = 0; i < steps.length; i++)
    values[i] = steps[i] === GAP ? NaN : middle + step * steps[i];
  return values;
}

function extremes(samples, size) {
  const pairs = new Float32Array(2 * Math.ceil(samples.length / size)).fill(NaN);
  for (let first = 0, at = 0; first < samples.length; first += size, at += 2) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = first, end = Math.min(first + size, samples.length); i < end; i++) {
      if (samples[i] < low) low = samples[i];
      if (samples[i] > high) high = samples[i];
    }
    if (low <= high) [pairs[at], pairs[at + 1]] = [low, high];
  }
  return pairs;
}

export class Signal {
  constructor(state, length, send) {
    Object.assign(this, { key: state.key, length, send, top: levelFor(length) });
    this.whole = state.whole && unpack(state.whole);
    const given = Object.entries(state.tiles ?? {});
    this.given = new Map(given.map(([name, data]) => [name, typed(Float32Array, data)]));
    this.tiles = new Map();
    this.asked = new Set();
    // Once a slider has come to rest, fetch all of it, in case the kernel is busy later.
    if (state.fits) this.timer = setTimeout(() => send({ key: this.key }), REST_MS);
  }

  close() {
    clearTimeout(this.timer);
  }

  receive(message, buffers) {
    if (!message.tiles) this.whole = unpack({ ...message, data: buffers[0] });
    message.tiles?.forEach((name, i) => {
      this.asked.delete(name);
      this.keep(name, typed(Float32Array, buffers[i]));
    });
  }

  keep(name, tile) {
    this.tiles.delete(name);
    this.tiles.set(name, tile);
    if (this.tiles.size > MOST_TILES) this.tiles.delete(this.tiles.keys().next().value);
    return tile;
  }

  tile(level, index) {
    const name = `${level}/${index}`;
    const known = this.given.get(name) ?? this.tiles.get(name);
    if (known) return this.given.has(name) ? known : this.keep(name, known);
    if (!this.whole) return null;
    const span = TILE_BINS * 8 ** level;
    const part = this.whole.subarray(index * span, (index + 1) * span);
    return level ? this.keep(name, extremes(part, 8 ** level)) : part;
  }

  /** Ask for a window's tiles, its neighbours and the level above, unless an answer is due. */
  fetch(first, last) {
    if (this.whole || (this.asked.size && performance.now() < this.askedAt + PATIENCE_MS)) return;
    this.asked.clear();
    this.askedAt = performance.now();
    const finest = levelFor(last - first);
    for (let level = finest; level < Math.min(finest + 2, this.top); level++) {
      const span = TILE_BINS * 8 ** level;
      const end = Math.min(Math.floor(last / span) + 2, Math.ceil(this.length / span));
      for (let index = Math.max(0, Math.floor(first / span) - 1); index < end; index++) {
        if (!this.tile(level, index)) this.asked.add(`${level}/${index}`);
      }
    }
    if (this.asked.size) this.send({ key: this.key, tiles: [...this.asked] });
  }

  /** Visit (sample, least, most, samples in the bin), from coarser tiles where one is missing. */
  walk(first, last, visit, level = levelFor(last - first)) {
    const size = 8 ** level;
    const span = TILE_BINS * size;
    const from = Math.max(0, Math.floor(first));
    const to = Math.min(this.length - 1, Math.ceil(last));
    let isExact = true;
    for (let index = Math.floor(from / span); index * span <= to; index++) {
      const base = index * span;
      const [a, b] = [Math.max(from, base), Math.min(to, base + span - 1)];
      const tile = this.tile(level, index);
      if (!tile) {
        isExact = false;
        if (level < this.top) this.walk(a, b, visit, level + 1);
        continue;
      }
      for (let bin = Math.floor((a - base) / size); base + bin * size <= b; bin++) {
        if (level) visit(base + (bin + 0.5) * size, tile[2 * bin], tile[2 * bin + 1], size);
        else visit(base + bin, tile[bin], tile[bin], 1);
      }
    }
    return isExact;
  }

  /** One sample, or NaN if it is a gap or has not come yet. */
  at(sample) {
    return this.tile(0, Math.floor(sample / TILE_BINS))?.[sample % TILE_BINS] ?? NaN;
  }

  range(first, last) {
    let [low, high] = [Infinity, -Infinity];
    this.walk(first, last, (_, least, most) => {
      if (least < low) low = least;
      if (most > high) high = most;
    });
    return [low, high];
  }

  /** The range that most stretches of this many samples keep to, so that the scale holds still. */
  usual(samples) {
    if (this.usualRange) return this.usualRange;
    const [lows, highs] = [[], []];
    this.walk(0, this.length, (sample, least, most) => {
      const stretch = Math.floor(sample / samples);
      if (least < (lows[stretch] ?? Infinity)) lows[stretch] = least;
      if (most > (highs[stretch] ?? -Infinity)) highs[stretch] = most;
    });
    const rank = (values, share) => {
      const sorted = Float64Array.from(Object.values(values)).sort();
      return sorted[Math.floor(share * sorted.length)];
    };
    return (this.usualRange = [rank(lows, 0.4) ?? Infinity, rank(highs, 0.6) ?? -Infinity]);
  }
}
