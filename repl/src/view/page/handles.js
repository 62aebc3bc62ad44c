// Draws handles over the model, and turns the pointer's travel into a value.

/** @import { Gauge } from "./api.js" */
/** @import { Camera } from "./camera.js" */
/** @import { Vector } from "./vector.js" */
import { draw } from "./dom.js";
import { add, cross } from "./vector.js";

/** In pixels: the length of an arrow, and the radius of an arc. */
const ARROW = 68;
const ARC = 120;
/** How many degrees an arc reaches past its knob, and the step in which it is drawn. */
const ARC_MARGIN = 20;
const ARC_STEP = 4;
/** A direction that is foreshortened to less than this share points at the viewer, and is dragged up and down instead. */
const END_ON = 0.15;

/** @typedef {{ x: number, y: number, dx: number, dy: number, perPixel: number }} Knob Its place, and its way on the screen. */

export class Widget {
  #track = draw("path", "track");
  #halo = draw("path", "halo");
  #shaft = draw("path", "shaft");
  #knob = draw("g", "knob", draw("circle", "reach"), draw("path", "head"));
  element;
  gauge;
  value;

  /** @param {Gauge} gauge @param {boolean} isOneOfMany Several handles take the colours of their axes. */
  constructor(gauge, isOneOfMany) {
    this.gauge = gauge;
    this.value = gauge.value;
    const colour = isOneOfMany && gauge.axis !== null ? "xyz"[gauge.axis] : "";
    this.element = draw("g", `handle ${colour}`, this.#track, this.#halo, this.#shaft, this.#knob);
    this.#knob.children[0].setAttribute("r", "16");
    this.#knob.children[1].setAttribute("d", gauge.arm ? "M-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0" : "M-9-9L12 0L-9 9z");
  }

  /** @param {Camera} camera @returns {Knob} */
  place(camera) {
    const { anchor, direction, arm, gain, zero } = this.gauge;
    /** @type {(value: number) => Vector} */
    const at = (value) => {
      if (!arm) return add(anchor, direction, (value - zero) / gain);
      const [angle, radius] = [(value * Math.PI) / 180, ARC / camera.scale];
      return add(add(anchor, arm, radius * Math.cos(angle)), cross(direction, arm), radius * Math.sin(angle));
    };
    const [start, foot, next] = [zero, this.value, this.value + 1].map((value) => camera.project(at(value)));
    const [full, seen] = [
      arm ? (ARC * Math.PI) / 180 : camera.scale / gain,
      Math.hypot(next[0] - foot[0], next[1] - foot[1]),
    ];
    const isEndOn = seen < END_ON * full;
    const [dx, dy] = isEndOn ? [0, -1] : [(next[0] - foot[0]) / seen, (next[1] - foot[1]) / seen];
    const length = arm ? 0 : ARROW * Math.max(0.6, seen / full);
    const [x, y] = [foot[0] + dx * length, foot[1] + dy * length];
    let shaft = `M${foot}L${x} ${y}`;
    if (arm) {
      const [from, to] = [Math.min(0, this.value) - ARC_MARGIN, Math.max(0, this.value) + ARC_MARGIN];
      const steps = Math.min(Math.ceil((to - from) / ARC_STEP), 360);
      shaft = `M${Array.from({ length: steps + 1 }, (_, i) => camera.project(at(from + ((to - from) * i) / steps))).join("L")}`;
    }
    for (const line of [this.#halo, this.#shaft]) line.setAttribute("d", shaft);
    this.#track.setAttribute("d", arm ? `M${start}L${camera.project(anchor)}L${foot}` : `M${start}L${foot}`);
    this.#knob.setAttribute("transform", `translate(${x} ${y}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`);
    return { x, y, dx, dy, perPixel: 1 / (isEndOn ? full : seen) };
  }

  /**
   * @param {Camera} camera
   * @param {{ grabbed: () => void, moved: (raw: number, perPixel: number, event: PointerEvent) => void, released: () => void, lost: () => void }} listener
   */
  listen(camera, listener) {
    const element = this.element;
    element.onpointerdown = (down) => {
      if (down.button !== 0) return;
      down.preventDefault();
      element.setPointerCapture(down.pointerId);
      listener.grabbed();
      const [{ dx, dy, perPixel }, start] = [this.place(camera), this.value];
      element.onpointermove = (event) => {
        const pixels = (event.clientX - down.clientX) * dx + (event.clientY - down.clientY) * dy;
        listener.moved(start + pixels * perPixel, perPixel, event);
      };
      element.onpointerup = element.onpointercancel = ({ type }) => {
        this.letGo();
        if (type === "pointerup") listener.released();
        else listener.lost();
      };
    };
  }

  /** Stops following the pointer, though its button may still be down. */
  letGo() {
    this.element.onpointermove = this.element.onpointerup = this.element.onpointercancel = null;
  }
}
