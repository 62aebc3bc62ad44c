/** @import { Scene } from "./api.js" */
/** @import { Camera } from "./camera.js" */
import { FACE, VERTEX } from "./api.js";
import { dot, subtract } from "./vector.js";

/**
 * The index of the face that shows at a place on the screen, or -1.
 * @type {(scene: Scene, camera: Camera, at: [number, number]) => number}
 */
export function pick({ origin, vertices, triangles }, camera, at) {
  const axes = camera.axes();
  const sight = subtract(camera.unproject(...at), origin);
  // Each vertex as the camera sees it, from the line of sight.
  const [xs, ys, zs] = axes.map((axis) => {
    const [seen, shift] = [new Float64Array(vertices.length / VERTEX), dot(axis, sight)];
    for (let i = 0, word = 0; i < seen.length; i++, word += VERTEX) {
      seen[i] = vertices[word] * axis[0] + vertices[word + 1] * axis[1] + vertices[word + 2] * axis[2] - shift;
    }
    return seen;
  });
  /** @type {(from: number, to: number) => number} */
  const turn = (from, to) => xs[from] * ys[to] - ys[from] * xs[to];
  const words = new Uint32Array(vertices.buffer, vertices.byteOffset, vertices.length);
  let [face, nearest] = [-1, -Infinity];
  for (let i = 0; i < triangles.length; i += 3) {
    const [a, b, c] = [triangles[i], triangles[i + 1], triangles[i + 2]];
    if (turn(b, c) < 0 || turn(c, a) < 0 || turn(a, b) < 0) continue;
    const z = (turn(b, c) * zs[a] + turn(c, a) * zs[b] + turn(a, b) * zs[c]) / (turn(b, c) + turn(c, a) + turn(a, b));
    if (z > nearest) [face, nearest] = [words[a * VERTEX + FACE], z];
  }
  return face;
}
