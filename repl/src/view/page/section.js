// The section plane, and the card that places it.

/** @import { Scene } from "./scene.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Vector } from "./vector.js" */
import { find, part } from "./dom.js";

/** @typedef {{ normal: Vector, offset: number }} Cut What lies beyond `offset` along `normal` is cut away. */

const AXES = ["x", "y", "z"];
/** The plane stands this share of the model's size short of its place, so as not to fight a face that lies there. */
const CLEARANCE = 1e-5;

export class Section {
  #slider = find("cut-slider", HTMLInputElement);
  #field = find("cut-place", HTMLInputElement);
  #isOn = false;
  #axis = 1;
  #sense = -1;
  /** @type {?Scene} */
  #scene = null;
  #stage;

  /** @param {Stage} stage @param {() => ?Vector} picked A point for the plane to go through, if there is one. */
  constructor(stage, picked) {
    this.#stage = stage;
    /** @type {(axis: number) => void} The half that is nearer to the viewer goes. */
    const cutAcross = (axis) => {
      [this.#axis, this.#sense] = [axis, stage.camera.axes()[2][axis] < 0 ? -1 : 1];
      this.#place((picked() ?? this.#scene?.center ?? [0, 0, 0])[axis]);
    };
    part("section").onclick = () => {
      this.#isOn = !this.#isOn;
      const facing = stage.camera.axes()[2].map(Math.abs);
      cutAcross(facing.indexOf(Math.max(...facing)));
    };
    AXES.forEach((name, axis) => (part(`cut-${name}`).onclick = () => cutAcross(axis)));
    part("cut-flip").onclick = () => {
      this.#sense = -this.#sense;
      this.#update();
    };
    this.#slider.oninput = () => this.#place(this.#slider.valueAsNumber);
    this.#field.oninput = () => this.#update();
  }

  /** @param {?Scene} scene */
  follow(scene) {
    this.#scene = scene;
    if (this.#isOn) this.#update();
  }

  /** @param {number} place */
  #place(place) {
    this.#field.valueAsNumber = Number(place.toFixed(3));
    this.#update();
  }

  #update() {
    const [axis, place] = [this.#axis, this.#field.valueAsNumber];
    part("section").ariaPressed = `${this.#isOn}`;
    part("cut").hidden = !this.#isOn;
    AXES.forEach((name, index) => (part(`cut-${name}`).ariaPressed = `${index === axis}`));
    if (!this.#isOn || !this.#scene) return this.#stage.cut(null);
    if (Number.isNaN(place)) return;
    const { center, size } = this.#scene;
    [this.#slider.min, this.#slider.max] = [-1, 1].map((side) => `${center[axis] + (side * size[axis]) / 2}`);
    this.#slider.valueAsNumber = place;
    /** @type {Vector} */
    const normal = [0, 0, 0];
    normal[axis] = this.#sense;
    this.#stage.cut({ normal, offset: place * this.#sense - CLEARANCE * Math.hypot(...size) });
  }
}
