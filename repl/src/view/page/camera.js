// A parallel view on a turntable, with z up. Positions on the screen are CSS pixels from its top left.

/** @import { Mesh } from "./scene.js" */
/** @import { Vector } from "./vector.js" */
import { VERTEX } from "./scene.js";
import { add, dot, subtract, vectorAt } from "./vector.js";

const DEGREE = Math.PI / 180;
/** Radians for each pixel of a drag. */
const ORBIT = 0.008;
/** The share of the window's width and height that a fitted model fills. The rest is for the panels. */
const FILL = [0.76, 0.64];
/** Faces whose normals point at the viewer less than this, on average, are turned away. */
const AVERTED = -0.3;
/** How far the view may zoom out from the fitted size, and in. */
const ZOOM = [0.05, 5000];

/** Bearings from the x axis and heights above the horizon, in degrees. */
export const VIEWS = {
  corner: [-55, 29],
  front: [-90, 0],
  back: [90, 0],
  left: [180, 0],
  right: [0, 0],
  top: [-90, 90],
  bottom: [-90, -90],
};

export class Camera {
  bearing = VIEWS.corner[0] * DEGREE;
  height = VIEWS.corner[1] * DEGREE;
  /** @type {Vector} The point at the middle of the window. */
  target = [0, 0, 0];
  /** Pixels to the millimetre, now and when last fitted. */
  scale = 1;
  fitted = 1;
  size = [1, 1];

  /** @returns {[Vector, Vector, Vector]} To the right, up, and towards the viewer. */
  axes() {
    const [cos, sin] = [Math.cos(this.bearing), Math.sin(this.bearing)];
    const [level, rise] = [Math.cos(this.height), Math.sin(this.height)];
    return [
      [-sin, cos, 0],
      [-cos * rise, -sin * rise, level],
      [cos * level, sin * level, rise],
    ];
  }

  /** @param {number[]} view */
  look([bearing, height]) {
    [this.bearing, this.height] = [bearing * DEGREE, height * DEGREE];
  }

  /** @param {Mesh[]} meshes */
  fit(meshes) {
    const axes = this.axes();
    const ranges = axes.map((axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (const { scene, vertices } of meshes) {
        for (let i = 0; i < vertices.length; i += VERTEX) {
          const along = dot(axis, add(scene.origin, vectorAt(vertices, i)));
          [low, high] = [Math.min(low, along), Math.max(high, along)];
        }
      }
      return [low, high];
    });
    const scales = FILL.map((share, i) => (share * this.size[i]) / (ranges[i][1] - ranges[i][0]));
    this.scale = this.fitted = Math.min(...scales);
    this.target = axes.reduce((sum, axis, i) => add(sum, axis, (ranges[i][0] + ranges[i][1]) / 2), [0, 0, 0]);
  }

  /** @param {Mesh} mesh Goes round to the far corner if the faces with a role mostly face that way. */
  face({ vertices }) {
    const bytes = new Uint8Array(vertices.buffer, vertices.byteOffset, vertices.byteLength);
    const toward = this.axes()[2];
    let [facing, count] = [0, 0];
    for (let i = 0; i < vertices.length; i += VERTEX) {
      // A vertex's last byte is zero unless its face has a role.
      if (!bytes[4 * (i + VERTEX) - 1]) continue;
      facing += dot(toward, vectorAt(vertices, i + 3));
      count++;
    }
    if (facing < AVERTED * count) this.bearing += Math.PI;
  }

  /** @param {number} dx @param {number} dy */
  orbit(dx, dy) {
    this.bearing -= dx * ORBIT;
    this.height = Math.max(-90 * DEGREE, Math.min(90 * DEGREE, this.height + dy * ORBIT));
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.target = this.unproject(this.size[0] / 2 - dx, this.size[1] / 2 - dy);
  }

  /** @param {number} factor @param {number} x @param {number} y The place that stays put. */
  zoom(factor, x, y) {
    const before = this.unproject(x, y);
    this.scale = Math.max(ZOOM[0] * this.fitted, Math.min(ZOOM[1] * this.fitted, this.scale * factor));
    this.target = add(this.target, subtract(before, this.unproject(x, y)));
  }

  /** @param {Vector} point @returns {[number, number]} */
  project(point) {
    const [x, y] = this.axes().map((axis) => dot(axis, subtract(point, this.target)) * this.scale);
    return [this.size[0] / 2 + x, this.size[1] / 2 - y];
  }

  /** @param {number} x @param {number} y @returns {Vector} A point on the line of sight there. */
  unproject(x, y) {
    const [right, up] = this.axes();
    return add(add(this.target, right, (x - this.size[0] / 2) / this.scale), up, (this.size[1] / 2 - y) / this.scale);
  }
}
