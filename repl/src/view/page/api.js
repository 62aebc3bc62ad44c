// What the server sends. The other side is summary.rs, scene.rs and face.rs.

/** @import { Vector } from "./vector.js" */

/**
 * @typedef {{ t: number, amount: string, text: string, places: Vector[] }} CriticalPoint
 * @typedef {{ gradual: boolean, critical: CriticalPoint[] }} Edit
 * @typedef {{ severity: string, message: string }} Remark
 * @typedef {{ line: number, tokens: [string, string][], result: ?string, remarks: Remark[], edit: ?Edit }} Step
 * @typedef {{ id: number, steps: Step[], changed: ?number, usual: ?number }} Run
 * @typedef {{ line: ?number, message: string, details: string[] }} Problem
 * @typedef {{ revision: number, title: string, running: boolean, stale: boolean, errors: Problem[], run: Run }} State
 * @typedef {{ run: number, step: number, t: number }} Moment
 * @typedef {{ name: string, role: ?string, measures: [string, string][], selector: ?string, holds: ?string }} Face
 */

/**
 * @typedef {object} Scene
 * @property {Vector} origin The middle of the model, from which its coordinates start.
 * @property {Vector} size
 * @property {{ name: string, colour: Vector }[]} legend
 * @property {?string} amount How far the edit has gone, in its own measure.
 * @property {string} totals
 * @property {Float32Array} vertices Each a position, a normal, a face's index, and four bytes of colour.
 * @property {Uint32Array} triangles
 * @property {Float32Array} segments Each two positions and four bytes of style.
 */

/** The number of 32-bit words in a vertex, and in a segment. */
export const VERTEX = 8;
export const SEGMENT = 7;
/** The word of a vertex that holds its face's index. */
export const FACE = 6;

/** The server has nothing to show, and says why. */
export class Refusal extends Error {}

/** @type {(path: string, query: Record<string, number>) => Promise<Response>} */
async function get(path, query) {
  const response = await fetch(`${path}?${new URLSearchParams(Object.entries(query).map(([k, v]) => [k, `${v}`]))}`);
  // A run that has been replaced is no fault: the new one is on its way.
  if (!response.ok) throw response.status === 410 ? new Error("out of date") : new Refusal(await response.text());
  return response;
}

/**
 * Resolves once the state is no longer at the revision `seen`, or after a while.
 * @type {(seen: number) => Promise<State>}
 */
export const fetchState = async (seen) => (await get("state", { seen })).json();

/** @type {(moment: Moment, index: number) => Promise<Face>} */
export const fetchFace = async (moment, index) => (await get("face", { ...moment, index })).json();

/** @type {(moment: Moment) => Promise<Scene>} */
export async function fetchScene(moment) {
  const bytes = await (await get("scene", moment)).arrayBuffer();
  const length = new DataView(bytes).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, length)));
  const vertices = new Float32Array(bytes, 4 + length, header.words[0]);
  const triangles = new Uint32Array(bytes, vertices.byteOffset + vertices.byteLength, header.words[1]);
  const segments = new Float32Array(bytes, triangles.byteOffset + triangles.byteLength, header.words[2]);
  return { ...header, vertices, triangles, segments };
}
