// A scene as it arrives, face by face, and as it is drawn, in one piece. The other side is wire.rs.

/** @import { Vector } from "./vector.js" */

/** The number of 32-bit words in a vertex: a position, a normal, and four bytes of colour. */
export const VERTEX = 7;
/** The same for a segment: two positions, four bytes of style, and the number of its edge in its face. */
export const SEGMENT = 8;

/**
 * @typedef {{ vertices: Uint32Array, triangles: Uint32Array, segments: Uint32Array }} Chunk
 * @typedef {{ key: number, index: number, solid: number, chunk: Chunk }} Face
 */

/**
 * @typedef {object} Scene
 * @property {number} id
 * @property {Vector} origin The point from which its coordinates start.
 * @property {Vector} center
 * @property {Vector} size
 * @property {string[]} solids
 * @property {Face[]} faces
 * @property {{ name: string, colour: Vector }[]} legend
 * @property {?string} amount How far the edit has gone, in its own measure.
 * @property {string} totals
 */

/**
 * @typedef {object} Mesh The faces of a scene that are not hidden.
 * @property {Scene} scene
 * @property {Float32Array} vertices
 * @property {Uint32Array} triangles
 * @property {Float32Array} segments
 * @property {Map<number, { triangles: number[], segments: number[] }>} ranges Each face's words, from and to.
 * @property {number[][]} lit The words of `triangles`, from and to, of the faces that have a role.
 * @property {number[][]} gone The same for those that an edit uses up, or that the new part lacks.
 */

/** @type {(bytes: ArrayBuffer, base: ?Scene) => { header: any, scene: ?Scene }} */
export function unpack(bytes, base) {
  const length = new DataView(bytes).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, length)));
  if (!header.scene) return { header, scene: null };
  const chunks = new Map(base?.faces.map(({ key, chunk }) => [key, chunk]));
  let done = 4 + length;
  /** @type {(words: number) => Uint32Array} */
  const take = (words) => new Uint32Array(bytes, (done += 4 * words) - 4 * words, words);
  /** @type {[number, number, number, number[]?][]} */
  const listed = header.scene.faces;
  const faces = listed.map(([key, index, solid, sizes]) => {
    if (sizes) chunks.set(key, { vertices: take(sizes[0]), triangles: take(sizes[1]), segments: take(sizes[2]) });
    return { key, index, solid, chunk: chunks.get(key) };
  });
  return { header, scene: { ...header.scene, faces } };
}

/** @type {(scene: Scene, hidden: Set<number>) => Mesh} */
export function assemble(scene, hidden) {
  const faces = scene.faces.filter(({ solid }) => !hidden.has(solid));
  /** @type {(name: keyof Chunk) => Uint32Array} */
  const room = (name) => new Uint32Array(faces.reduce((sum, { chunk }) => sum + chunk[name].length, 0));
  const [vertices, triangles, segments] = [room("vertices"), room("triangles"), room("segments")];
  const ranges = new Map();
  /** @type {number[][][]} */
  const [lit, gone] = [[], []];
  /** @type {(ranges: number[][], from: number, to: number) => void} */
  const extend = (ranges, from, to) =>
    void (ranges.at(-1)?.[1] === from ? (ranges[ranges.length - 1][1] = to) : ranges.push([from, to]));
  let [v, t, s] = [0, 0, 0];
  for (const { index, chunk } of faces) {
    vertices.set(chunk.vertices, v);
    segments.set(chunk.segments, s);
    for (let i = 0; i < chunk.triangles.length; i++) triangles[t + i] = chunk.triangles[i] + v / VERTEX;
    v += chunk.vertices.length;
    // A vertex's last byte is zero unless its face has a role, and full if the face is gone in the end.
    const strength = chunk.vertices[VERTEX - 1] >>> 24;
    if (strength) extend(lit, t, t + chunk.triangles.length);
    if (strength === 0xff) extend(gone, t, t + chunk.triangles.length);
    ranges.set(index, { triangles: [t, (t += chunk.triangles.length)], segments: [s, (s += chunk.segments.length)] });
  }
  const [points, lines] = [vertices, segments].map(({ buffer }) => new Float32Array(buffer));
  return { scene, vertices: points, triangles, segments: lines, ranges, lit, gone };
}
