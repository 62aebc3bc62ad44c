// One use of a handle, by pointer or by keys: it asks for drafts until the latest value is on the screen.

/** @import { Draft, Gauge } from "./api.js" */
/** @import { Rest } from "./ruler.js" */
/** @import { Scene } from "./scene.js" */
import { Refusal, fetchDraft } from "./api.js";
import { Ruler } from "./ruler.js";

/** In milliseconds. A draft that has taken this long is dropped for a newer wish. Any sooner, and a slow edit shows nothing. */
const PATIENCE = 400;
/** A hand that rests this long leaves time to look for critical points just ahead of it. */
const REST = 50;

/**
 * @typedef {object} Listener
 * @property {(rest: Rest) => void} aimed The handle is to go to this value.
 * @property {(draft: ?Draft, since: number) => void} arrived With no draft, the model is as it was.
 */

export class Drag {
  /** @type {() => Rest} */
  #wish;
  /** The time of the oldest input that no frame has answered. */
  #since = 0;
  /** @type {Rest & { isRefused?: boolean }} What was last answered. */
  #answered;
  /** The value of the solid on the screen. */
  shown;
  /** @type {?{ started: number, value: number }} */
  #request = null;
  #timer = 0;
  #isOver = false;
  /** @type {?() => void} */
  #onSettled = null;
  #ruler;
  #gauge;
  #hold;
  #listener;
  #base;

  /** @param {{ grip: number, handle: number }} hold @param {Gauge} gauge @param {?Scene} base @param {Listener} listener */
  constructor(hold, gauge, base, listener) {
    this.#hold = hold;
    this.#gauge = gauge;
    this.#base = base;
    this.#listener = listener;
    this.#ruler = new Ruler(gauge);
    this.shown = gauge.value;
    this.#answered = { value: gauge.value };
    this.#wish = () => ({ value: gauge.value });
  }

  /** @param {number} raw @param {number} perPixel @param {PointerEvent} event */
  point(raw, perPixel, { altKey, timeStamp }) {
    this.#wish = () => this.#ruler.snap(raw, perPixel, altKey);
    if (this.#wish().value !== (this.#request ?? this.#answered).value) this.#since ||= timeStamp;
    this.#advance();
  }

  /** @param {number} value */
  type(value) {
    this.#wish = () => ({ value });
    this.#advance();
  }

  /** @returns {Promise<boolean>} Once the latest value is answered, whether its solid is on the screen. */
  async settled() {
    await new Promise((resolve) => {
      this.#onSettled = () => resolve(null);
      this.#advance();
    });
    this.#onSettled = null;
    return !this.#isOver && !this.#answered.isRefused;
  }

  end() {
    this.#isOver = true;
    clearTimeout(this.#timer);
    this.#onSettled?.();
  }

  #advance() {
    clearTimeout(this.#timer);
    if (this.#isOver) return;
    const wish = this.#wish();
    this.#listener.aimed(wish);
    if (this.#request) {
      const left = this.#request.started + PATIENCE - performance.now();
      if (this.#request.value === wish.value) return;
      if (left > 0) return void (this.#timer = setTimeout(() => this.#advance(), left));
    } else if (wish.value === this.#answered.value && wish.limit === this.#answered.limit) {
      if (this.#onSettled) this.#onSettled();
      else this.#timer = setTimeout(() => this.#lookAhead(wish.value), REST);
      return;
    }
    this.#fetch(wish);
  }

  /** @param {Rest} wish */
  async #fetch(wish) {
    const [request, since] = [{ started: performance.now(), value: wish.value }, this.#since];
    [this.#request, this.#since] = [request, 0];
    const hold = { ...this.#hold, value: wish.value };
    /** @type {?Draft} */
    let draft = null;
    try {
      if (wish.value !== this.#gauge.value) draft = await fetchDraft(hold, this.#base, { fault: +Boolean(wish.limit) });
    } catch (error) {
      if (this.#request !== request) return;
      if (error instanceof Refusal) {
        draft = { line: 0, tokens: [], scene: null, refusal: { message: error.message, reach: null, point: null } };
      } else {
        // Another request has stopped this one. If the script has changed instead, this drag is about to be ended.
        this.#request = null;
        this.#timer = setTimeout(() => this.#advance(), REST);
        return;
      }
    }
    if (this.#request !== request || this.#isOver) return;
    this.#request = null;
    this.#answered = { ...wish, isRefused: Boolean(draft?.refusal) };
    if (draft?.refusal) this.#ruler.refuse(wish.value, draft.refusal);
    else this.shown = wish.value;
    if (draft?.critical) this.#ruler.learn(wish.value, draft.critical);
    this.#base = draft?.scene ?? this.#base;
    this.#listener.arrived(draft, since);
    this.#advance();
  }

  /** @param {number} from */
  async #lookAhead(from) {
    const value = this.#ruler.unknownBeyond(from);
    const draft =
      value === null ? null : await fetchDraft({ ...this.#hold, value }, null, { ahead: 1 }).catch(() => null);
    if (value === null || !draft) return;
    this.#ruler.learn(value, draft.critical ?? []);
    this.#advance();
  }
}
