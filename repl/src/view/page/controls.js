// Mouse, pen and touch on the canvas.

/** @import { Camera } from "./camera.js" */
/** @import { Click } from "./stage.js" */

/** A press that strays no more pixels than this is a click. */
const CLICK = 4;

/**
 * @typedef {object} Listener
 * @property {() => void} moved The camera has.
 * @property {(at: ?[number, number]) => void} hovered
 * @property {(at: [number, number], click: Click) => void} clicked
 */

/** @type {(canvas: HTMLCanvasElement, camera: Camera, listener: Listener) => void} */
export function control(canvas, camera, listener) {
  /** @type {Map<number, [number, number]>} */
  const pressed = new Map();
  let strayed = 0;

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
    strayed = pressed.size > 1 ? Infinity : 0;
  };
  canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y, buttons, shiftKey }) => {
    const last = pressed.get(pointerId);
    if (!last) return listener.hovered([x, y]);
    const [dx, dy] = [x - last[0], y - last[1]];
    const other = [...pressed.values()].find((place) => place !== last);
    pressed.set(pointerId, [x, y]);
    strayed += Math.hypot(dx, dy);
    if (strayed <= CLICK) return;
    if (other) {
      const spread = [[x, y], last].map((place) => Math.max(1, Math.hypot(place[0] - other[0], place[1] - other[1])));
      camera.pan(dx / 2, dy / 2);
      camera.zoom(spread[0] / spread[1], (x + other[0]) / 2, (y + other[1]) / 2);
    } else if (buttons === 1 && !shiftKey) {
      camera.orbit(dx, dy);
    } else {
      camera.pan(dx, dy);
    }
    listener.hovered(null);
    listener.moved();
  };
  canvas.onclick = ({ offsetX, offsetY, shiftKey, detail }) => {
    if (strayed <= CLICK) listener.clicked([offsetX, offsetY], { adds: shiftKey, whole: detail > 1 });
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointerleave = () => listener.hovered(null);
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onwheel = (event) => {
    event.preventDefault();
    // Some wheels count in lines, and a pinch on a touchpad comes as small turns with Ctrl held.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 6 : 1);
    camera.zoom(Math.exp(-pixels / 600), event.offsetX, event.offsetY);
    listener.moved();
  };
}
