// What shows at a place on the screen.

/** @import { Camera } from "./camera.js" */
/** @import { Mesh } from "./scene.js" */
/** @import { Cut } from "./section.js" */
/** @import { Vector } from "./vector.js" */
import { SEGMENT, VERTEX } from "./scene.js";
import { add, dot, subtract, vectorAt } from "./vector.js";

/** An edge within this many pixels of the pointer is meant, and not the face behind it. */
const EDGE_REACH = 4;
/** An edge is hidden by a face that is this many pixels in front of it. */
const EDGE_DEPTH = 2;
/** So many of the nearest edges are tried for one that is not hidden. */
const MOST_EDGES = 4;

/** @typedef {{ face: number, edge: ?number, point: Vector }} Pick A face's index, and for an edge its number there. */

/** @type {(mesh: Mesh, camera: Camera, cut: ?Cut, at: [number, number]) => ?Pick} */
export function pick(mesh, camera, cut, at) {
  const toward = camera.axes()[2];
  /** @type {(edge: Pick) => boolean} */
  const shows = ({ point }) => {
    const before = surfaceAt(mesh, camera, cut, camera.project(point));
    return !before || dot(toward, subtract(before.point, point)) * camera.scale < EDGE_DEPTH;
  };
  const edge = edgesNear(mesh, camera, cut, at).slice(0, MOST_EDGES).find(shows);
  if (edge) return edge;
  const surface = surfaceAt(mesh, camera, cut, at);
  return surface && !surface.isCap ? { face: surface.face, edge: null, point: surface.point } : null;
}

/** @type {(cut: ?Cut, point: Vector) => boolean} */
const isCutAway = (cut, point) => cut !== null && dot(cut.normal, point) > cut.offset;

/**
 * The nearest point of the model on the line of sight.
 * @type {(mesh: Mesh, camera: Camera, cut: ?Cut, at: [number, number]) => ?{ face: number, point: Vector, isCap: boolean }}
 */
function surfaceAt({ scene, vertices, triangles, ranges }, camera, cut, at) {
  const [axes, eye] = [camera.axes(), camera.unproject(...at)];
  // Each vertex as the camera sees it, from the line of sight.
  const [xs, ys, zs] = axes.map((axis) => {
    const [seen, shift] = [new Float64Array(vertices.length / VERTEX), dot(axis, subtract(eye, scene.origin))];
    for (let i = 0, word = 0; i < seen.length; i++, word += VERTEX) {
      seen[i] = vertices[word] * axis[0] + vertices[word + 1] * axis[1] + vertices[word + 2] * axis[2] - shift;
    }
    return seen;
  });
  /** @type {(from: number, to: number) => number} */
  const turn = (from, to) => xs[from] * ys[to] - ys[from] * xs[to];
  let [face, nearest, depth] = [-1, -Infinity, 0];
  for (const [index, range] of ranges) {
    for (let i = range.triangles[0]; i < range.triangles[1]; i += 3) {
      const [a, b, c] = [triangles[i], triangles[i + 1], triangles[i + 2]];
      const [p, q, r] = [turn(b, c), turn(c, a), turn(a, b)];
      if (Math.min(p, q, r) < 0 && Math.max(p, q, r) > 0) continue;
      const z = (p * zs[a] + q * zs[b] + r * zs[c]) / (p + q + r);
      if (!Number.isFinite(z) || isCutAway(cut, add(eye, axes[2], z))) continue;
      depth -= Math.sign(p + q + r);
      if (p + q + r > 0 && z > nearest) [face, nearest] = [index, z];
    }
  }
  // A line of sight that leaves the material more often than it enters has come in through the cut.
  if (cut && depth > 0 && dot(cut.normal, axes[2]) > 0) {
    const z = (cut.offset - dot(cut.normal, eye)) / dot(cut.normal, axes[2]);
    return { face, point: add(eye, axes[2], z), isCap: true };
  }
  return face < 0 ? null : { face, point: add(eye, axes[2], nearest), isCap: false };
}

/**
 * The sharp edges within reach, hidden or not, the nearest first.
 * @type {(mesh: Mesh, camera: Camera, cut: ?Cut, at: [number, number]) => Pick[]}
 */
function edgesNear({ scene, segments, ranges }, camera, cut, at) {
  const [[right, up], eye] = [camera.axes(), subtract(camera.unproject(...at), scene.origin)];
  const [words, x0, y0] = [new Uint32Array(segments.buffer), dot(right, eye), dot(up, eye)];
  /** @type {Map<string, [number, Pick]>} */
  const found = new Map();
  for (const [face, range] of ranges) {
    for (let i = range.segments[0]; i < range.segments[1]; i += SEGMENT) {
      // The first byte of the style says that the edge is smooth.
      if (words[i + 6] & 0xff) continue;
      const start = vectorAt(segments, i);
      const along = subtract(vectorAt(segments, i + 3), start);
      const [x, y, dx, dy] = [dot(right, start) - x0, dot(up, start) - y0, dot(right, along), dot(up, along)];
      const share = Math.max(0, Math.min(1, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0));
      const gap = Math.hypot(x + share * dx, y + share * dy) * camera.scale;
      if (gap > EDGE_REACH) continue;
      const [edge, point] = [words[i + 7], add(add(scene.origin, start), along, share)];
      const key = `${face} ${edge}`;
      if (!isCutAway(cut, point) && gap < (found.get(key)?.[0] ?? Infinity))
        found.set(key, [gap, { face, edge, point }]);
    }
  }
  return [...found.values()].sort((a, b) => a[0] - b[0]).map(([, edge]) => edge);
}

/**
 * An edge as the data of an SVG path on the screen.
 * @type {(mesh: Mesh, camera: Camera, pick: Pick) => string}
 */
export function trace({ scene, segments, ranges }, camera, { face, edge }) {
  const [words, [from, to]] = [new Uint32Array(segments.buffer), ranges.get(face)?.segments ?? [0, 0]];
  /** @type {(word: number) => [number, number]} */
  const place = (word) => camera.project(add(scene.origin, vectorAt(segments, word)));
  let path = "";
  for (let i = from; i < to; i += SEGMENT) if (words[i + 7] === edge) path += `M${place(i)}L${place(i + 3)}`;
  return path;
}
