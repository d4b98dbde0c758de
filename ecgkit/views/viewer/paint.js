// Draws one frame. `scene` holds the recording, the window, the geometry and the theme's colours.
import { bisect } from "./beats.js";
import { caliperWords, clock, digitsFor, fixed, inHours, lengthWords } from "./words.js";

const [LEFT, RIGHT, LANE, AXIS, OVERVIEW, ROW_GAP] = [46, 6, 17, 16, 20, 4];
const [SPARSE_TICKS, MOST_TICKED] = [80, 12];
const TIME_STEPS = [1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 10800, 21600];
// Corners around a centre, by Matplotlib's name of the marker.
export const SHAPES = {
  o: Array.from({ length: 16 }, (_, i) => [
    0.9 * Math.cos((i * Math.PI) / 8),
    0.9 * Math.sin((i * Math.PI) / 8),
  ]),
  "^": [
    [0, -1.1],
    [1.15, 0.9],
    [-1.15, 0.9],
  ],
  v: [
    [0, 1],
    [0.9, -0.7],
    [-0.9, -0.7],
  ],
  s: [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  D: [
    [0, -1.2],
    [1.1, 0],
    [0, 1.2],
    [-1.1, 0],
  ],
  X: [
    [0, -0.5],
    [0.6, -1.1],
    [1.1, -0.6],
    [0.5, 0],
    [1.1, 0.6],
    [0.6, 1.1],
    [0, 0.5],
    [-0.6, 1.1],
    [-1.1, 0.6],
    [-0.5, 0],
    [-1.1, -0.6],
    [-0.6, -1.1],
  ],
};

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

const timeStep = (least) =>
  (least > 1 && TIME_STEPS.find((step) => step >= least)) || roundStep(least);

function multiples(step, low, high) {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(2000, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, i) => (first + i) * step);
}

/** Where everything goes on a canvas of this size. */
export function geometry(recording, width, height) {
  const top = recording.peaks.length ? LANE : 3;
  const bottom = height - AXIS - OVERVIEW - 1;
  const rowHeight = (bottom - top + ROW_GAP) / recording.rows.length;
  const rows = recording.rows.map((_, row) => [
    top + row * rowHeight,
    top + (row + 1) * rowHeight - ROW_GAP,
  ]);
  return {
    left: LEFT,
    right: width - RIGHT,
    wide: width - RIGHT - LEFT,
    top,
    bottom,
    rows,
    map: bottom + AXIS,
  };
}

/** A row's range: what is usual and what is in view, rounded so that it seldom changes. */
export function rowRange({ lead, behind, unit }, first, last, fs) {
  const ranges = [lead, behind]
    .filter(Boolean)
    .flatMap((one) => [one.range(first, last), one.usual(8 * fs)]);
  let [low, high] = [
    Math.min(...ranges.map(([least]) => least)),
    Math.max(...ranges.map(([, most]) => most)),
  ];
  if (!(low <= high)) [low, high] = [0, 0];
  if (high - low <= 1e-6 * Math.abs(high)) {
    const room = unit === "mV" ? 0.4 : 0.4 * (Math.abs(high) || 1);
    [low, high] = [low - room, high + room];
  }
  const step = roundStep((high - low) / 20);
  return [step * Math.floor(low / step - 0.3), step * Math.ceil(high / step + 0.3)];
}

function box(pen, colour, alpha, x, y, width, height) {
  pen.globalAlpha = alpha;
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
  pen.globalAlpha = 1;
}

function write(pen, colour, text, x, y, align = "left") {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

function tag(pen, { theme }, colour, text, x, y) {
  box(pen, theme.paper, 0.82, x - 3, y - 7, pen.measureText(text).width + 6, 14);
  write(pen, colour, text, x, y);
}

function clipped(pen, x, y, width, height, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(x, y, width, height);
  pen.clip();
  draw();
  pen.restore();
}

/** A line through the samples, or where they crowd, a bar from least to most in each pixel. */
function trace(pen, { ratio }, signal, first, last, left, wide, y, colour) {
  const scale = wide / (last - first);
  pen.fillStyle = pen.strokeStyle = colour;
  if (scale * ratio < 0.1) {
    const [lows, highs] = [Infinity, -Infinity].map((far) =>
      new Float32Array(Math.ceil(wide * ratio)).fill(far),
    );
    const isExact = signal.walk(first, last, (sample, least, most, size) => {
      const from = Math.max(0, Math.floor((sample - size / 2 - first) * scale * ratio));
      const to = Math.min(
        lows.length,
        Math.max(from + 1, Math.floor((sample + size / 2 - first) * scale * ratio)),
      );
      for (let column = from; column < to; column++) {
        if (least < lows[column]) lows[column] = least;
        if (most > highs[column]) highs[column] = most;
      }
    });
    for (let column = 0; column < lows.length; column++) {
      if (lows[column] > highs[column]) continue;
      const joins = lows[column - 1] <= highs[column - 1];
      const low = y(joins ? Math.min(lows[column], highs[column - 1]) : lows[column]);
      const high = y(joins ? Math.max(highs[column], lows[column - 1]) : highs[column]);
      pen.fillRect(left + column / ratio, high - 0.5, 1 / ratio, low - high + 1);
    }
    return isExact;
  }
  let isDown = false;
  const line = new Path2D();
  const isExact = signal.walk(first, last, (sample, least, most, size) => {
    const x = left + (sample - first) * scale;
    if (Number.isNaN(least)) {
      isDown = false;
    } else if (size * scale > 3 && size > 1) {
      // A coarse tile stands in, as a pale band that cannot be taken for the signal.
      box(pen, colour, 0.25, x - (size * scale) / 2, y(most), size * scale, y(least) - y(most) + 1);
      isDown = false;
    } else {
      line[isDown ? "lineTo" : "moveTo"](x, y(least));
      if (most > least) line.lineTo(x, y(most));
      if (scale > 9) pen.fillRect(x - 1.5, y(least) - 1.5, 3, 3);
      isDown = true;
    }
  });
  // Without a graphics card, two hairlines are far quicker to draw than one wider line.
  const isHair = ratio < 1.5;
  const width = scale > 0.15 ? 1.25 : 1;
  const half = isHair ? (width - 1 / ratio) / 2 : 0;
  Object.assign(pen, { lineWidth: isHair ? 1 / ratio : width, lineJoin: "bevel" });
  for (const shift of half > 0 ? [-half, half] : [0]) {
    pen.save();
    pen.translate(shift, shift);
    pen.stroke(line);
    pen.restore();
  }
  return isExact;
}

function paintRow(pen, scene, row) {
  const { recording, start, seconds, left, wide, theme, x, sharp, ratio } = scene;
  const { name, unit, lead, behind } = recording.rows[row];
  const [top, bottom] = scene.rows[row].map(sharp);
  const [low, high] = scene.ranges[row];
  const y = (value) => scene.y(row, value);
  const [perSecond, perUnit] = [wide / seconds, (bottom - top) / (high - low)];
  const grid = (colour, alpha, across, up) => {
    for (const time of across ? multiples(across, start, start + seconds) : []) {
      box(pen, colour, alpha, sharp(x(time)), top, 1 / Math.min(ratio, 1.5), bottom - top);
    }
    for (const value of up ? multiples(up, low, high) : []) {
      box(pen, colour, alpha, left, sharp(y(value)), wide, 1 / Math.min(ratio, 1.5));
    }
  };
  const step = roundStep(Math.min(17 / perUnit, (high - low) / 2.5));
  const isPaper = unit === "mV" && 0.2 * perSecond >= 5;
  if (isPaper) {
    box(pen, theme.grid, 0.04, left, top, wide, bottom - top);
    if (0.04 * perSecond >= 3.5) grid(theme.grid, 0.11, 0.04, 0.1 * perUnit >= 3 && 0.1);
    grid(theme.grid, 0.33, 0.2, 0.5 * perUnit >= 4 && 0.5);
  } else {
    box(pen, theme.faint, 0.04, left, top, wide, bottom - top);
    grid(theme.faint, 0.15, scene.timeStep, step);
  }
  const labelled = isPaper && step === 0.2 && high - low > 1.1 ? 0.5 : step;
  for (const value of multiples(labelled, low, high)) {
    if (row && y(value) < top + 7) continue; // It would touch the last number of the row above.
    const isWide = labelled < 1e-3 || Math.abs(value) >= 1e4;
    const text =
      isWide && value ? value.toExponential(0) : fixed(value, isWide ? 0 : digitsFor(labelled));
    write(
      pen,
      theme.faint,
      text,
      left - 4,
      Math.min(bottom - 4, Math.max(top + 4, y(value))),
      "right",
    );
  }
  pen.save();
  pen.translate(7, (top + bottom) / 2);
  pen.rotate(-Math.PI / 2);
  pen.textAlign = "center";
  pen.fillStyle = theme.faint;
  pen.fillText(unit, 0, 0, bottom - top);
  pen.restore();
  const [first, last] = [recording.sample(start), recording.sample(start + seconds)];
  let isExact = true;
  clipped(pen, left, top, wide, bottom - top, () => {
    if (behind) isExact = trace(pen, scene, behind, first, last, left, wide, y, theme.faded);
    isExact = trace(pen, scene, lead, first, last, left, wide, y, theme.ink) && isExact;
    const isNamed = recording.rows.length === 1 && recording.title.includes(name);
    if (!isNamed) tag(pen, scene, theme.ink, name, left + 4, top + 8);
  });
  return isExact;
}

/** Visit (beat, x) for the beats between two times. */
function eachBeat(recording, from, to, x, visit) {
  const end = bisect(recording.sorted, recording.sample(to));
  for (let place = bisect(recording.sorted, recording.sample(from)); place < end; place++) {
    visit(recording.order[place], x(recording.origin + recording.sorted[place] / recording.fs));
  }
}

/** The pixels between two times that hold any of these samples. It leaps over the rest of each. */
function pixelsOf({ recording, left, wide }, samples, from, to) {
  const [first, last] = [recording.sample(from), recording.sample(to)];
  const perPixel = (last - first) / wide;
  const pixels = [];
  for (let place = bisect(samples, first); samples[place] <= last;) {
    const pixel = Math.floor((samples[place] - first) / perPixel);
    pixels.push(left + pixel);
    place = Math.max(place + 1, bisect(samples, first + (pixel + 1) * perPixel));
  }
  return pixels;
}

/** Bars around sorted pixels. Those that touch are drawn as one. */
function bars(pen, colour, alpha, pixels, half, y, height) {
  for (let first = 0, last = 0; first < pixels.length; first = ++last) {
    while (pixels[last + 1] - pixels[last] <= 2 * half) last++;
    const width = pixels[last] - pixels[first] + 2 * half;
    box(pen, colour, alpha, pixels[first] - half, y, width, height);
  }
}

/** Tick the rare beats. Crowded classes share the height; a sparse one takes it all, on top. */
function ticks(pen, scene, from, to, top, height) {
  const kinds = scene.recording.classes
    .filter(({ isRare }) => isRare)
    .slice(0, MOST_TICKED)
    .map(({ samples, colour }) => ({ own: pixelsOf(scene, samples, from, to), colour }));
  kinds.sort((a, b) => b.own.length - a.own.length);
  const crowded = kinds.filter(({ own }) => own.length > SPARSE_TICKS).length;
  kinds.forEach(({ own, colour }, lane) => {
    const share = lane < crowded ? height / crowded : height;
    const y = lane < crowded ? top + lane * share : top;
    bars(pen, colour ?? scene.theme.ink, 1, own, 1, y, share);
  });
}

function paintBehind(pen, scene) {
  const { recording, start, seconds, left, right, top, bottom, theme, x, reach } = scene;
  for (const [from, to] of recording.shades) {
    const [a, b] = [Math.max(left, x(from)), Math.min(right, x(to))];
    if (a <= b) box(pen, theme.shade, 0.24, a, top, Math.max(1, b - a), bottom - top);
  }
  const lit = pixelsOf(scene, recording.litSamples, start, start + seconds).map((at) => at + 0.5);
  bars(pen, theme.halo, theme.isDark ? 0.24 : 0.36, lit, reach, 0, bottom);
  bars(pen, theme.halo, 1, lit, reach, bottom - 3, 3);
}

function paintMarks(pen, scene) {
  const { recording, start, seconds, wide, theme, x } = scene;
  const [from, to] = [start - seconds / 50, start + seconds * 1.02];
  const count =
    bisect(recording.sorted, recording.sample(to)) -
    bisect(recording.sorted, recording.sample(from));
  const room = wide / count;
  if (room < 5) return ticks(pen, scene, start, start + seconds, 3, LANE - 5);
  pen.font = `700 12px ${theme.font}`;
  const places = [];
  eachBeat(recording, from, to, x, (beat, at) => places.push([beat, at]));
  const gaps = new Map(places.map(([beat, at], n) => [beat, (places[n + 1]?.[1] ?? Infinity) - at]));
  let written = -Infinity;
  eachBeat(recording, from, to, x, (beat, at) => {
    const { label, colour, shape, isRare } = recording.kind(beat);
    const size = room < 11 && !isRare ? 2 : 4;
    pen.fillStyle = colour ?? theme.ink;
    pen.beginPath();
    for (const [across, down] of SHAPES[shape]) pen.lineTo(at + size * across, 9 + size * down);
    pen.fill();
    if (room >= 20 && at > written) {
      // A word would run into the next mark, so it gives way to its first letter.
      const text = pen.measureText(label).width + 12 < gaps.get(beat) ? label : ([...label][0] ?? "");
      write(pen, colour ?? theme.ink, text, at + 6, 9.5);
      written = at + pen.measureText(text).width;
    }
  });
}

function paintOver(pen, scene) {
  const { recording, left, right, top, bottom, theme, x, reach, caliper } = scene;
  let written = -Infinity;
  for (const [from, to, text] of recording.shades) {
    const [a, b] = [Math.max(left, x(from)), Math.min(right, x(to))];
    if (!text || b - a < 6 || a < written) continue;
    tag(pen, scene, theme.ink, text, a + 4, bottom - 9);
    written = a + 8 + pen.measureText(text).width;
  }
  for (const [beat, colour, width] of [
    [scene.hovered, theme.faded, 1],
    [scene.selected, theme.accent, 2],
  ]) {
    if (beat === null) continue;
    const [at, half] = [x(recording.time(beat)), reach + 2];
    const room = half > 9 ? Math.max(half, 19) : half;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.strokeRect(
      Math.round(at - room) + width / 2,
      1 + width / 2,
      Math.round(2 * room) - width,
      bottom - 1 - width,
    );
  }
  if (!caliper) return;
  const { lead } = recording.rows[caliper.row];
  const [a, b] = [caliper.from, caliper.to].map((sample) => {
    const at = x(recording.origin + sample / recording.fs);
    box(pen, theme.accent, 1, at - 0.75, top, 1.5, bottom - top);
    pen.beginPath();
    pen.arc(at, scene.y(caliper.row, lead.at(sample)), 3.5, 0, 7);
    pen.fill();
    return at;
  });
  if (Math.max(a, b) < left || Math.min(a, b) > right) return;
  const level = scene.rows[caliper.row][0] + 9;
  box(pen, theme.accent, 0.1, a, top, b - a, bottom - top);
  box(pen, theme.accent, 1, a, level - 0.75, b - a, 1.5);
  pen.font = `700 12px ${theme.font}`;
  const text = caliperWords(recording, caliper);
  const width = pen.measureText(text).width;
  const beside =
    Math.max(a, b) + 8 + width < right ? Math.max(a, b) + 8 : Math.min(a, b) - 8 - width;
  tag(pen, scene, theme.accent, text, Math.max(left + 4, beside), level);
}

/** The whole recording. It changes seldom, so the view keeps it on a canvas of its own. */
export function paintOverview(pen, scene) {
  const { recording, left, wide, theme } = scene;
  const { origin, duration, length, fs } = recording;
  const x = (time) => left + (wide * (time - origin)) / duration;
  const { lead } = recording.rows[0];
  const [low, high] = rowRange({ lead }, 0, 0, fs);
  const band = recording.classes.some(({ isRare }) => isRare) ? 8 : 0;
  const y = (value) => OVERVIEW - 1 - ((OVERVIEW - band - 2) * (value - low)) / (high - low);
  box(pen, theme.faint, 0.08, left, 0, wide, OVERVIEW);
  clipped(pen, left, band, wide, OVERVIEW - band, () => {
    pen.globalAlpha = duration > 60 ? 0.5 : 1;
    trace(pen, scene, lead, 0, length, left, wide, y, theme.faded);
  });
  clipped(pen, left, 0, wide, OVERVIEW, () => {
    for (const [from, to] of recording.shades)
      box(pen, theme.shade, 0.4, x(from), 0, Math.max(1, x(to) - x(from)), OVERVIEW);
    ticks(pen, scene, origin, recording.end, 0, band);
    const lit = pixelsOf(scene, recording.litSamples, origin, recording.end);
    bars(pen, theme.halo, 1, lit, 1, band + 1, OVERVIEW - band - 1);
  });
  write(pen, theme.faint, lengthWords(duration), left - 5, OVERVIEW / 2 + 1, "right");
}

/** Returns whether every trace had its full detail. */
export function paint(pen, scene, overview) {
  const { recording, start, seconds, left, right, wide, bottom, map, theme, x, sharp, ratio } =
    scene;
  const hours = inHours(recording);
  scene.timeStep = timeStep(((hours ? 85 : 65) * seconds) / wide);
  scene.reach = Math.max(1.5, Math.min(60, (0.13 * wide) / seconds));
  clipped(pen, left, 0, wide, bottom, () => paintBehind(pen, scene));
  const exact = recording.rows.map((_, row) => paintRow(pen, scene, row));
  clipped(pen, left, 0, wide, bottom, () => paintMarks(pen, scene));
  clipped(pen, left, 0, wide, bottom, () => paintOver(pen, scene));
  for (const time of multiples(scene.timeStep, start, start + seconds)) {
    const text = clock(time, digitsFor(scene.timeStep), hours) + (hours ? "" : " s");
    const half = pen.measureText(text).width / 2;
    box(pen, theme.faint, 1, sharp(x(time)), bottom, 1, 3);
    write(pen, theme.faint, text, Math.min(x(time), right + RIGHT - half), bottom + 9.5, "center");
  }
  pen.drawImage(overview, 0, sharp(map), overview.width / ratio, overview.height / ratio);
  const width = Math.max(5, (wide * seconds) / recording.duration);
  const middle = left + (wide * (start + seconds / 2 - recording.origin)) / recording.duration;
  box(pen, theme.accent, 0.15, middle - width / 2, map, width, OVERVIEW);
  Object.assign(pen, { strokeStyle: theme.accent, lineWidth: 1.5 });
  pen.strokeRect(middle - width / 2, map, width, OVERVIEW);
  return exact.every(Boolean);
}

export const OVERVIEW_HEIGHT = OVERVIEW;
