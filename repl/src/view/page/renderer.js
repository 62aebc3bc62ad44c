/** @import { Scene } from "./api.js" */
/** @import { Camera } from "./camera.js" */
import { SEGMENT, VERTEX } from "./api.js";
import { EDGES, FACES, PRELUDE } from "./shaders.js";
import { dot, subtract } from "./vector.js";

const INK = [0.11, 0.14, 0.19];
const GHOST_INK = [0.36, 0.45, 0.62];
/** In CSS pixels. */
const EDGE_WIDTH = 1.3;

/**
 * @typedef {object} Layer A way to draw faces.
 * @property {number} veil Zero for solid faces. Otherwise only those with a role show, this faintly.
 * @property {number} behind Whether it stands behind the solid faces (1) or before them (-1), so as not to fight them.
 */

/** @type {Layer} */
const SOLID = { veil: 0, behind: 0 };
/** @type {Layer} */
const HIDDEN = { veil: 0.3, behind: -1 };
/** @type {Layer} */
const GHOSTLY = { veil: 0.4, behind: 1 };

/**
 * @typedef {{ faces: WebGLVertexArrayObject, edges: WebGLVertexArrayObject, buffers: WebGLBuffer[] }} Uploaded
 * @typedef {{ scene: ?Scene, ghost: ?Scene, hovered: number, picked: number }} Frame
 */

export class Renderer {
  /** @type {Map<Scene, Uploaded>} */
  #uploaded = new Map();
  #gl;
  #faces;
  #edges;

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.#gl = gl;
    this.#faces = this.#link(FACES);
    this.#edges = this.#link(EDGES);
  }

  /** @param {Camera} camera @param {Frame} frame */
  draw(camera, { scene, ghost, hovered, picked }) {
    const gl = this.#gl;
    this.#forgetAllBut([scene, ghost]);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    if (!scene) return;
    for (const feature of [gl.DEPTH_TEST, gl.BLEND, gl.POLYGON_OFFSET_FILL]) gl.enable(feature);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    const reach = [scene, ghost ?? scene].map(
      (it) => Math.hypot(...it.size) + Math.hypot(...subtract(it.origin, camera.target)),
    );
    const depth = Math.max(...reach);

    /** @type {(shown: Scene, test: number, layer: Layer) => void} */
    const faces = (shown, test, { veil, behind }) => {
      const at = this.#use(this.#faces, camera, shown, depth);
      gl.uniform1i(at("hovered"), veil ? -1 : hovered);
      gl.uniform1i(at("picked"), veil ? -1 : picked);
      gl.uniform1f(at("veil"), veil);
      gl.depthFunc(test);
      // Faces stand back a little, so that their own edges show.
      gl.polygonOffset(1.5 * devicePixelRatio + behind, 2 + 256 * behind);
      gl.bindVertexArray(this.#upload(shown).faces);
      gl.enable(gl.CULL_FACE);
      gl.drawElements(gl.TRIANGLES, shown.triangles.length, gl.UNSIGNED_INT, 0);
      gl.disable(gl.CULL_FACE);
    };
    /** @type {(shown: Scene, test: number, ink: number[], others: number) => void} */
    const edges = (shown, test, ink, others) => {
      const at = this.#use(this.#edges, camera, shown, depth);
      gl.uniform2fv(at("window"), camera.size);
      gl.uniform1f(at("width"), EDGE_WIDTH);
      gl.uniform1f(at("lift"), 0.5 / camera.scale);
      gl.uniform1f(at("others"), others);
      gl.uniform4fv(at("ink"), ink);
      gl.depthFunc(test);
      gl.polygonOffset(0, 0);
      gl.bindVertexArray(this.#upload(shown).edges);
      gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, shown.segments.length / SEGMENT);
    };

    /** @type {(shown: Scene, alone: boolean) => void} Has a scene's faces hide what follows, without drawing them. */
    const screen = (shown, alone) => {
      gl.depthMask(true);
      if (alone) gl.clear(gl.DEPTH_BUFFER_BIT);
      gl.colorMask(false, false, false, false);
      faces(shown, gl.LESS, SOLID);
      gl.colorMask(true, true, true, true);
      gl.depthMask(false);
    };

    faces(scene, gl.LESS, SOLID);
    gl.depthMask(false);
    // What has a role shows faintly through whatever hides it.
    faces(scene, gl.GREATER, HIDDEN);
    if (ghost) {
      faces(ghost, gl.LESS, GHOSTLY);
      screen(ghost, false);
      edges(ghost, gl.LEQUAL, [...GHOST_INK, 0.7], 1);
      screen(ghost, true);
      edges(ghost, gl.LEQUAL, [...GHOST_INK, 0.45], 0);
      screen(scene, true);
    }
    edges(scene, gl.LEQUAL, [...INK, 0.95], 1);
  }

  /**
   * Points a program at a scene, and returns the means to find its other uniforms.
   * @param {WebGLProgram} program @param {Camera} camera @param {Scene} scene @param {number} depth
   * @returns {(name: string) => ?WebGLUniformLocation}
   */
  #use(program, camera, scene, depth) {
    const [gl, axes] = [this.#gl, camera.axes()];
    const at = (/** @type {string} */ name) => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    gl.uniformMatrix3fv(at("turn"), true, axes.flat());
    gl.uniform3fv(
      at("shift"),
      axes.map((axis) => dot(axis, subtract(scene.origin, camera.target))),
    );
    gl.uniform3fv(at("zoom"), [...camera.size.map((side) => (2 * camera.scale) / side), -1 / depth]);
    return at;
  }

  /** @param {string[]} sources @returns {WebGLProgram} */
  #link(sources) {
    const gl = this.#gl;
    const program = gl.createProgram();
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((kind, i) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, PRELUDE + sources[i]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program) ?? "");
    return program;
  }

  /** @param {Scene} scene @returns {Uploaded} */
  #upload(scene) {
    const [gl, known] = [this.#gl, this.#uploaded.get(scene)];
    if (known) return known;
    /** @type {Uploaded} */
    const uploaded = { faces: gl.createVertexArray(), edges: gl.createVertexArray(), buffers: [] };
    /** @type {(target: number, data: ArrayBufferView) => void} */
    const store = (target, data) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(target, buffer);
      gl.bufferData(target, data, gl.STATIC_DRAW);
      uploaded.buffers.push(buffer);
    };
    /** @type {(words: number, divisor: number, types: number[]) => void} Two vectors, and then single words. */
    const layOut = (words, divisor, types) => {
      [gl.FLOAT, gl.FLOAT, ...types].forEach((type, i) => {
        const offset = 4 * (i < 2 ? 3 * i : 4 + i);
        if (type === gl.UNSIGNED_INT) gl.vertexAttribIPointer(i, 1, type, 4 * words, offset);
        else gl.vertexAttribPointer(i, i < 2 ? 3 : 4, type, true, 4 * words, offset);
        gl.enableVertexAttribArray(i);
        gl.vertexAttribDivisor(i, divisor);
      });
    };
    gl.bindVertexArray(uploaded.faces);
    store(gl.ARRAY_BUFFER, scene.vertices);
    store(gl.ELEMENT_ARRAY_BUFFER, scene.triangles);
    layOut(VERTEX, 0, [gl.UNSIGNED_INT, gl.UNSIGNED_BYTE]);
    gl.bindVertexArray(uploaded.edges);
    store(gl.ARRAY_BUFFER, scene.segments);
    layOut(SEGMENT, 1, [gl.UNSIGNED_BYTE]);
    this.#uploaded.set(scene, uploaded);
    return uploaded;
  }

  /** @param {(?Scene)[]} kept */
  #forgetAllBut(kept) {
    for (const [scene, { faces, edges, buffers }] of this.#uploaded) {
      if (kept.includes(scene)) continue;
      [faces, edges].forEach((array) => this.#gl.deleteVertexArray(array));
      buffers.forEach((buffer) => this.#gl.deleteBuffer(buffer));
      this.#uploaded.delete(scene);
    }
  }
}
