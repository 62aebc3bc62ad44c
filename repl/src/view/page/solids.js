// The list of solids, in which each can be hidden or shown alone.

/** @import { Scene } from "./scene.js" */
import { make, part } from "./dom.js";

export class Solids {
  /** @type {string[]} */
  #names = [];
  /** @type {Set<number>} */
  #hidden = new Set();
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    part("show-all").onclick = (event) => {
      event.preventDefault();
      this.#set([]);
    };
  }

  /**
   * The solids to hide in a scene. They go by name, and among namesakes by order, since an edit may remove or add some.
   * @param {Scene} scene @returns {Set<number>}
   */
  hiddenIn(scene) {
    const unwanted = new Set(numbered(this.#names).filter((_, index) => this.#hidden.has(index)));
    return new Set(numbered(scene.solids).flatMap((name, index) => (unwanted.has(name) ? [index] : [])));
  }

  /** @param {?Scene} scene */
  follow(scene) {
    const names = scene?.solids ?? [];
    if (!scene || JSON.stringify(names) === JSON.stringify(this.#names)) return;
    [this.#hidden, this.#names] = [names.length > 1 ? this.hiddenIn(scene) : new Set(), names];
    part("solids").hidden = names.length < 2;
    const rows = names.map((name, index) => {
      const box = Object.assign(document.createElement("input"), { type: "checkbox" });
      const alone = make("button", "", "only");
      box.onchange = () =>
        this.#set(box.checked ? [...this.#hidden].filter((it) => it !== index) : [...this.#hidden, index]);
      alone.onclick = () => this.isolate([index]);
      return make("li", "", make("label", "", box, name || `solid ${index + 1}`), alone);
    });
    part("solid-list").replaceChildren(...rows);
    this.#mark();
  }

  /** @param {number[]} solids */
  hide(solids) {
    if (this.#names.length > 1) this.#set([...this.#hidden, ...solids]);
  }

  /** @param {number[]} solids */
  isolate(solids) {
    if (solids.length) this.#set([...this.#names.keys()].filter((index) => !solids.includes(index)));
  }

  /** @param {number[]} hidden */
  #set(hidden) {
    this.#hidden = new Set(hidden);
    this.#mark();
    this.#onChange();
  }

  #mark() {
    const [count, hidden] = [this.#names.length, this.#hidden];
    for (const [index, box] of part("solid-list").querySelectorAll("input").entries()) box.checked = !hidden.has(index);
    part("solid-count").textContent = hidden.size ? `${count - hidden.size} of ${count} solids` : `${count} solids`;
    part("show-all").hidden = !hidden.size;
  }
}

/** @type {(names: string[]) => string[]} */
function numbered(names) {
  const counts = new Map();
  return names.map((name) => `${counts.set(name, (counts.get(name) ?? 0) + 1).get(name)} ${name}`);
}
