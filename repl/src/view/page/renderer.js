/** @import { Camera } from "./camera.js" */
/** @import { Mesh } from "./scene.js" */
/** @import { Cut } from "./section.js" */
import { SEGMENT, VERTEX } from "./scene.js";
import { CAP, EDGES, FACES, prelude } from "./shaders.js";
import { dot, subtract } from "./vector.js";

const INK = [0.11, 0.14, 0.19];
const GHOST_INK = [0.36, 0.45, 0.62];
/** In CSS pixels. */
const EDGE_WIDTH = 1.3;
const HATCH_PITCH = 11;
/** How much of the colour of a pick a face takes. */
const CHOSEN = { hovered: 0.25, picked: 0.85 };
/** A section plane that faces the viewer less than this shows no cap. */
const EDGE_ON = 1e-3;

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
 * @typedef {{ mesh: ?Mesh, ghost: ?Mesh, cut: ?Cut, hovered: number[], picked: number[] }} Frame
 * @typedef {{ camera: Camera, cut: ?Cut, depth: number }} View
 */

export class Renderer {
  /** @type {Map<Mesh, Uploaded>} */
  #uploaded = new Map();
  /** @type {Map<string[], WebGLProgram[]>} For each pair of shaders, a program that does not cut and one that does. */
  #programs = new Map();
  #gl;

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.#gl = gl;
  }

  /** @param {Camera} camera @param {Frame} frame */
  draw(camera, { mesh, ghost, cut, hovered, picked }) {
    const gl = this.#gl;
    this.#forgetAllBut([mesh, ghost]);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    if (!mesh) return;
    for (const feature of [gl.DEPTH_TEST, gl.BLEND, gl.POLYGON_OFFSET_FILL]) gl.enable(feature);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    const reach = [mesh, ghost ?? mesh].map(
      ({ scene }) => Math.hypot(...scene.size) + Math.hypot(...subtract(scene.center, camera.target)),
    );
    const view = { camera, cut, depth: Math.max(...reach) };

    /** @type {(shown: Mesh, test: number, layer: Layer, range?: number[], chosen?: number) => void} */
    const faces = (shown, test, { veil, behind }, [from, to] = [0, shown.triangles.length], chosen = 0) => {
      const at = this.#use(FACES, view, shown);
      gl.uniform1f(at("chosen"), chosen);
      gl.uniform1f(at("veil"), veil);
      gl.depthFunc(test);
      // Faces stand back a little, so that their own edges show.
      gl.polygonOffset(1.5 * devicePixelRatio + behind, 2 + 256 * behind);
      gl.bindVertexArray(this.#upload(shown).faces);
      gl.enable(gl.CULL_FACE);
      gl.drawElements(gl.TRIANGLES, to - from, gl.UNSIGNED_INT, 4 * from);
      gl.disable(gl.CULL_FACE);
    };
    /** @type {(shown: Mesh, test: number, ink: number[], others: number) => void} */
    const edges = (shown, test, ink, others) => {
      const at = this.#use(EDGES, view, shown);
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

    /** @type {(shown: Mesh, alone: boolean) => void} Has a mesh's faces hide what follows, without drawing them. */
    const screen = (shown, alone) => {
      gl.depthMask(true);
      if (alone) gl.clear(gl.DEPTH_BUFFER_BIT);
      gl.colorMask(false, false, false, false);
      faces(shown, gl.LESS, SOLID);
      if (shown === mesh) this.#cap(view, mesh);
      gl.colorMask(true, true, true, true);
      gl.depthMask(false);
    };

    faces(mesh, gl.LESS, SOLID);
    for (const face of [...hovered, ...picked]) {
      const range = mesh.ranges.get(face)?.triangles;
      if (range) faces(mesh, gl.LEQUAL, SOLID, range, picked.includes(face) ? CHOSEN.picked : CHOSEN.hovered);
    }
    this.#cap(view, mesh);
    gl.depthMask(false);
    // What has a role shows faintly through whatever hides it.
    for (const range of mesh.lit) faces(mesh, gl.GREATER, HIDDEN, range);
    if (ghost) {
      for (const range of ghost.lit) faces(ghost, gl.LESS, GHOSTLY, range);
      for (const range of ghost.gone) faces(ghost, gl.GREATER, HIDDEN, range);
      screen(ghost, false);
      edges(ghost, gl.LEQUAL, [...GHOST_INK, 0.7], 1);
      screen(ghost, true);
      edges(ghost, gl.LEQUAL, [...GHOST_INK, 0.45], 0);
      screen(mesh, true);
    }
    edges(mesh, gl.LEQUAL, [...INK, 0.95], 1);
  }

  /**
   * Closes the cut. The stencil counts how often the line of sight leaves the material, less how often it enters.
   * @param {View} view @param {Mesh} mesh
   */
  #cap(view, mesh) {
    const [gl, { camera, cut }] = [this.#gl, view];
    const normal = camera.axes().map((axis) => (cut ? dot(axis, cut.normal) : 0));
    if (!cut || normal[2] < EDGE_ON) return;
    const [r, g, b, a] = gl.getParameter(gl.COLOR_WRITEMASK);
    this.#use(FACES, view, mesh);
    gl.enable(gl.STENCIL_TEST);
    gl.disable(gl.DEPTH_TEST);
    gl.colorMask(false, false, false, false);
    gl.stencilFunc(gl.ALWAYS, 0, 0xff);
    gl.stencilOpSeparate(gl.BACK, gl.KEEP, gl.KEEP, gl.INCR_WRAP);
    gl.stencilOpSeparate(gl.FRONT, gl.KEEP, gl.KEEP, gl.DECR_WRAP);
    gl.bindVertexArray(this.#upload(mesh).faces);
    gl.drawElements(gl.TRIANGLES, mesh.triangles.length, gl.UNSIGNED_INT, 0);

    const at = this.#use(CAP, view, mesh);
    gl.uniform4fv(at("cut"), [...normal, dot(cut.normal, camera.target) - cut.offset]);
    gl.uniform1f(at("pitch"), HATCH_PITCH * devicePixelRatio);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.ALWAYS);
    gl.polygonOffset(0, 0);
    gl.colorMask(r, g, b, a);
    gl.stencilFunc(gl.NOTEQUAL, 0, 0xff);
    gl.stencilOp(gl.ZERO, gl.ZERO, gl.ZERO);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.disable(gl.STENCIL_TEST);
  }

  /**
   * Points a program at a mesh, and returns the means to find its other uniforms.
   * @param {string[]} sources @param {View} view @param {Mesh} mesh
   * @returns {(name: string) => ?WebGLUniformLocation}
   */
  #use(sources, { camera, cut, depth }, { scene }) {
    const [gl, axes, programs] = [this.#gl, camera.axes(), this.#programs.get(sources) ?? []];
    const program = (programs[Number(cut !== null)] ??= this.#link(sources, cut !== null));
    this.#programs.set(sources, programs);
    const at = (/** @type {string} */ name) => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    gl.uniformMatrix3fv(at("turn"), true, axes.flat());
    gl.uniform3fv(
      at("shift"),
      axes.map((axis) => dot(axis, subtract(scene.origin, camera.target))),
    );
    gl.uniform3fv(at("zoom"), [...camera.size.map((side) => (2 * camera.scale) / side), -1 / depth]);
    if (cut) gl.uniform4fv(at("cut"), [...cut.normal, dot(cut.normal, scene.origin) - cut.offset]);
    return at;
  }

  /** @param {string[]} sources @param {boolean} cuts @returns {WebGLProgram} */
  #link(sources, cuts) {
    const gl = this.#gl;
    const program = gl.createProgram();
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((kind, i) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, prelude(cuts) + sources[i]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program) ?? "");
    return program;
  }

  /** @param {Mesh} mesh @returns {Uploaded} */
  #upload(mesh) {
    const [gl, known] = [this.#gl, this.#uploaded.get(mesh)];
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
    /** @type {(words: number, divisor: number) => void} Two vectors, and then four bytes. */
    const layOut = (words, divisor) => {
      [gl.FLOAT, gl.FLOAT, gl.UNSIGNED_BYTE].forEach((type, i) => {
        gl.vertexAttribPointer(i, i < 2 ? 3 : 4, type, true, 4 * words, 12 * i);
        gl.enableVertexAttribArray(i);
        gl.vertexAttribDivisor(i, divisor);
      });
    };
    gl.bindVertexArray(uploaded.faces);
    store(gl.ARRAY_BUFFER, mesh.vertices);
    store(gl.ELEMENT_ARRAY_BUFFER, mesh.triangles);
    layOut(VERTEX, 0);
    gl.bindVertexArray(uploaded.edges);
    store(gl.ARRAY_BUFFER, mesh.segments);
    layOut(SEGMENT, 1);
    this.#uploaded.set(mesh, uploaded);
    return uploaded;
  }

  /** @param {(?Mesh)[]} kept */
  #forgetAllBut(kept) {
    for (const [mesh, { faces, edges, buffers }] of this.#uploaded) {
      if (kept.includes(mesh)) continue;
      [faces, edges].forEach((array) => this.#gl.deleteVertexArray(array));
      buffers.forEach((buffer) => this.#gl.deleteBuffer(buffer));
      this.#uploaded.delete(mesh);
    }
  }
}
