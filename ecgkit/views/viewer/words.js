// Times, beats and measurements in words.

export const counted = (count) => count.toLocaleString("en-US");
export const fixed = (value, digits) =>
  value
    .toFixed(digits)
    .replace(/^-(?=[0.]*$)/, "")
    .replace("-", "−");
export const digitsFor = (step) => Math.min(12, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));

/** Seconds, or for a long recording h:mm:ss. */
export function clock(time, digits, asHours) {
  if (!asHours || time < 0) return fixed(time, digits);
  const rounded = Number(time.toFixed(digits));
  const minutes = String(Math.floor(rounded / 60) % 60).padStart(2, "0");
  const seconds = (rounded % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
  return `${Math.floor(rounded / 3600)}:${minutes}:${seconds}`;
}

export const inHours = (recording) => recording.end > 7200;

export function lengthWords(seconds) {
  if (seconds < 120) return `${fixed(seconds, seconds < 5 ? 1 : 0)} s`;
  return seconds < 7200 ? `${fixed(seconds / 60, 0)} min` : `${fixed(seconds / 3600, 0)} h`;
}

export function windowWords(recording, start, seconds) {
  const digits = seconds < 2 ? 2 : seconds < 100 ? 1 : 0;
  const hours = inHours(recording);
  const [from, to] = [start, start + seconds].map((time) => clock(time, digits, hours));
  return `${from} to ${to}${hours ? "" : " s"}`;
}

/** A heading, and lines on the beat's timing, chances and text. */
export function beatWords(recording, beat) {
  const { label, name } = recording.kind(beat);
  const hours = inHours(recording);
  const time = clock(recording.time(beat), 2, hours) + (hours ? "" : " s");
  const before = recording.order[recording.place(beat) - 1];
  const interval = 1000 * (recording.time(beat) - recording.time(before));
  const [names, values] = recording.chances;
  const chances = names
    .map((one, row) => [one, values[row * recording.peaks.length + beat]])
    .filter(([, chance]) => Number.isFinite(chance))
    .map(([one, chance]) => `${one} ${fixed(100 * chance, 0)}%`);
  return [
    `${label || "beat"}${name && ` (${name})`} at ${time}`,
    chances.join(", "),
    recording.texts.names[recording.texts.codes[beat]],
    interval > 0 && `RR ${fixed(interval, 0)} ms`,
  ].filter(Boolean);
}

export function caliperWords(recording, { row, from, to }) {
  const { lead, unit } = recording.rows[row];
  const milliseconds = (1000 * Math.abs(to - from)) / recording.fs;
  const rise = lead.at(to) - lead.at(from);
  const size =
    unit === "mV" ? fixed(rise, 2) : String(Number(rise.toPrecision(3))).replace("-", "−");
  const rate =
    milliseconds >= 250 && milliseconds <= 3000 ? ` (${fixed(60000 / milliseconds, 0)}/min)` : "";
  const height = Number.isFinite(rise) ? `, ${size} ${unit}`.trimEnd() : "";
  return `${fixed(milliseconds, 0)} ms${rate}${height}`;
}
