// The values at which a handle may rest: round ones, the edit's critical points, and nothing beyond its limits.

/** @import { CriticalPoint, Gauge, Refused } from "./api.js" */

/** Round values are at least this many pixels apart: for a length, and for an angle, whose arm is short. */
const GRAIN = { length: 4, angle: 2 };
/** A critical point draws the handle from this many pixels away. */
const SNAP = 9;
/** Critical points must be known `near` snap distances ahead of the handle, and are then fetched `far` ahead. */
const LOOK_AHEAD = { near: 2, far: 8 };
/** The round values within a decade. */
const ROUND_STEPS = [1, 2, 5];
/** Critical points nearer than this are one, and one so near to a value of four decimals is at that value. */
const SAME = 1e-5;
/** An edit that fails within this share of its end may fail at that one value alone. */
const AT_THE_END = 1e-3;
/** The places in a critical point's text, which the marks show. */
const PLACES = / at \([^)]*\)((,| and) \([^)]*\))*( and \d+ more\b(?! change))?/g;

/** @typedef {{ value: number, note?: string, limit?: Refused }} Rest A value, and what is special about it. */

/** @type {(value: number, places: number) => number} */
const rounded = (value, places) => Number(value.toFixed(places));

export class Ruler {
  /** @type {Rest[]} */
  #stops = [];
  /** @type {Map<number, Rest>} For each sense from the gauge's zero, the last value that is not known to fail. */
  #limits = new Map();
  /** @type {Map<number, number>} For each sense, how far from zero the critical points are known. */
  #surveyed = new Map();
  #gauge;
  /** The change of value for a pixel, and the step between round values. */
  #perPixel = 1;
  #step = 1;

  /** @param {Gauge} gauge */
  constructor(gauge) {
    this.#gauge = gauge;
  }

  /** @param {number} raw @param {number} perPixel @param {boolean} isFree Whether snapping is off. @returns {Rest} */
  snap(raw, perPixel, isFree) {
    const { zero, value: start, isSize, arm } = this.#gauge;
    const least = perPixel * (isFree ? 0.5 : arm ? GRAIN.angle : GRAIN.length);
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = decade * (ROUND_STEPS.find((times) => times * decade >= least) ?? 10);
    [this.#perPixel, this.#step] = [perPixel, step];
    /** @type {(rest: Rest) => number} */
    const gap = ({ value }) => Math.abs(value - raw);
    const stops = isFree ? [] : this.#stops.filter((stop) => gap(stop) <= SNAP * perPixel);
    let rest = stops.sort((a, b) => gap(a) - gap(b))[0] ?? { value: rounded(Math.round(raw / step) * step, 6) };
    if (!rest.note && Math.abs(raw - start) < step / 2) rest = { value: start };
    if (isSize && rest.value <= 0) rest = { value: Math.min(step, start) };
    const sense = Math.sign(rest.value - zero);
    const limit = this.#limits.get(sense);
    return limit && sense * (rest.value - limit.value) > 0 ? limit : rest;
  }

  /** A value a little beyond this one, if the critical points up to there are not known. @param {number} value */
  unknownBeyond(value) {
    const sense = Math.sign(value - this.#gauge.zero);
    const [near, far] = [LOOK_AHEAD.near, LOOK_AHEAD.far].map((snaps) => value + sense * snaps * SNAP * this.#perPixel);
    const isKnown = Math.abs(near - this.#gauge.zero) <= (this.#surveyed.get(sense) ?? 0) || this.#limits.has(sense);
    if (!sense || isKnown) return null;
    return this.#gauge.isSize ? Math.max(far, value / 2) : far;
  }

  /** @param {number} value @param {CriticalPoint[]} points Those on the way to it. */
  learn(value, points) {
    const way = value - this.#gauge.zero;
    this.#surveyed.set(Math.sign(way), Math.max(Math.abs(way), this.#surveyed.get(Math.sign(way)) ?? 0));
    for (const { t, value, text, flush } of points) {
      if (typeof value !== "number") continue;
      const note = flush ? `flush with ${flush}` : text.replace(PLACES, "");
      const known = this.#stops.find((it) => Math.abs(it.value - value) <= SAME);
      // An edit that goes on past the point says that a hole breaks out, and not just that it touches.
      if (known && (flush || t < 1)) known.note = note;
      if (!known)
        this.#stops.push({ value: rounded(value, Math.abs(rounded(value, 4) - value) <= SAME ? 4 : 6), note });
    }
  }

  /** Sets a limit at the last round value before the edit fails. @param {number} value @param {Refused} limit */
  refuse(value, limit) {
    const { zero } = this.#gauge;
    const sense = Math.sign(value - zero);
    if (limit.reach === null || Math.abs(value - limit.reach) <= AT_THE_END * Math.abs(value - zero)) return;
    const last = rounded(sense * (Math.ceil((sense * limit.reach - SAME) / this.#step) - 1) * this.#step, 6);
    this.#limits.set(sense, { value: sense * (last - zero) > 0 ? last : zero, limit });
  }
}
