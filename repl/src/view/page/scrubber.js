// The slider that takes an edit from t = 0 to 1, and its critical points.

/** @import { Edit } from "./api.js" */
/** @import { Vector } from "./vector.js" */
import { find, make, part } from "./dom.js";

const PLAY_MILLISECONDS = 3000;
/** How far an arrow key goes. */
const NUDGE = 0.01;
/** A tick shows its number only with this many pixels to itself. */
const TICK_ROOM = 22;

export class Scrubber {
  t = 1;
  #slider = find("slider", HTMLInputElement);
  #play = find("play", HTMLButtonElement);
  /** @type {?Edit} */
  #edit = null;
  /** @type {HTMLElement[][]} For each critical point, its marks on the slider and on the model. */
  #marks = [];
  #animation = 0;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.#slider.oninput = () => this.goTo(this.#slider.valueAsNumber);
    this.#play.onclick = () => (this.#animation ? this.#stop() : this.#start());
    new ResizeObserver(() => this.#thinTicks()).observe(part("ticks"));
  }

  /**
   * @param {?Edit} edit
   * @param {number} t
   * @param {boolean} compares Whether its ends are two parts, and not those of an edit.
   * @returns {[Vector, HTMLElement][]} The marks to pin to the model.
   */
  open(edit, t, compares) {
    this.#stop();
    this.#edit = edit;
    part("scrubber").hidden = !edit;
    part("share").hidden = compares;
    this.#play.disabled = !edit?.gradual;
    const points = edit?.critical ?? [];
    this.#marks = points.map(({ t, amount, text, places }, index) =>
      Array.from({ length: 1 + places.length }, () => {
        const mark = make("button", "mark", `${index + 1}`);
        mark.title = `At ${amount}: ${text}`;
        mark.onclick = () => this.goTo(t);
        return mark;
      }),
    );
    this.#marks.forEach(([tick], index) => (tick.style.left = `${100 * points[index].t}%`));
    part("ticks").replaceChildren(...this.#marks.map(([tick]) => tick));
    this.#set(t);
    return points.flatMap(({ places }, index) =>
      places.map((place, i) => /** @type {[Vector, HTMLElement]} */ ([place, this.#marks[index][i + 1]])),
    );
  }

  /** @param {number} t */
  goTo(t) {
    this.#stop();
    this.#set(t);
    this.#onChange();
  }

  /** @param {1 | -1} sense @param {boolean} toCritical Whether to go on to the next critical point. */
  nudge(sense, toCritical) {
    const stops = [0, ...(this.#edit?.critical ?? []).map((point) => point.t), 1];
    const next = sense > 0 ? stops.find((t) => t > this.t) : stops.findLast((t) => t < this.t);
    this.goTo(toCritical || !this.#edit?.gradual ? (next ?? this.t) : this.t + sense * NUDGE);
  }

  /**
   * Describes the instant that is now on the screen, which may lag behind the slider.
   * @param {number} t @param {?string} amount
   */
  arrived(t, amount) {
    part("amount").textContent = amount;
    part("share").textContent = `${Math.round(100 * t)}%`;
    const points = this.#edit?.critical ?? [];
    const last = points.findLastIndex((point) => point.t <= t);
    this.#marks.forEach((marks, index) => {
      for (const mark of marks) {
        mark.classList.toggle("passed", index <= last);
        mark.classList.toggle("current", index === Math.max(last, 0));
      }
    });
    this.#thinTicks();
    const point = points[Math.max(last, 0)];
    const when = last < 0 ? "Ahead, at" : "At";
    part("event").replaceChildren(...(point ? [make("b", "", `${when} ${point.amount}: `), point.text] : []));
  }

  /** Leaves a number on the current tick, and on as many others as have room. */
  #thinTicks() {
    const ticks = this.#marks.map(([tick]) => tick);
    const places = (this.#edit?.critical ?? []).map(({ t }) => t * part("ticks").clientWidth);
    const current = ticks.findIndex((tick) => tick.classList.contains("current"));
    let taken = -Infinity;
    places.forEach((place, index) => {
      const hasRoom =
        index === current || !(place - taken < TICK_ROOM || Math.abs(place - places[current]) < TICK_ROOM);
      ticks[index].classList.toggle("thin", !hasRoom);
      if (hasRoom) taken = place;
    });
  }

  /** @param {number} t */
  #set(t) {
    const within = Math.max(0, Math.min(1, t));
    this.t = this.#slider.valueAsNumber = this.#edit?.gradual ? within : Math.round(within);
  }

  #start() {
    const begun = performance.now() - (this.t < 1 ? this.t * PLAY_MILLISECONDS : 0);
    const advance = () => {
      this.#set((performance.now() - begun) / PLAY_MILLISECONDS);
      this.#onChange();
      if (this.t < 1) this.#animation = requestAnimationFrame(advance);
      else this.#stop();
    };
    this.#play.ariaPressed = "true";
    advance();
  }

  #stop() {
    cancelAnimationFrame(this.#animation);
    this.#animation = 0;
    this.#play.ariaPressed = "false";
  }
}
