// The canvas, and what is pinned to the model on top of it.

/** @import { Pick } from "./pick.js" */
/** @import { Mesh, Scene } from "./scene.js" */
/** @import { Cut } from "./section.js" */
/** @import { Vector } from "./vector.js" */
import { Camera, VIEWS } from "./camera.js";
import { control } from "./controls.js";
import { find, make, part } from "./dom.js";
import { pick, trace } from "./pick.js";
import { Renderer } from "./renderer.js";
import { assemble } from "./scene.js";
import { Solids } from "./solids.js";
import { subtract } from "./vector.js";

/** @typedef {{ adds: boolean, whole: boolean }} Click Whether Shift was held, and whether it was a double click. */

export class Stage {
  camera = new Camera();
  solids = new Solids(() => this.#assembleAgain());
  /** Called in each frame, to keep something in step with the camera. */
  onDraw = () => {};
  #canvas = find("canvas", HTMLCanvasElement);
  /** @type {?Mesh} */
  #mesh = null;
  /** @type {?Mesh} */
  #ghost = null;
  /** @type {?Pick} */
  #hovered = null;
  /** @type {Pick[]} */
  #picked = [];
  /** @type {?Cut} */
  #cut = null;
  /** @type {[Vector, HTMLElement][]} */
  #pins = [];
  /** @type {?Vector} */
  #fault = null;
  /** @type {(() => void)[]} */
  #waiting = [];
  #showsGhost = true;
  #isDue = false;
  /** Whether the user has moved the camera since it was fitted. */
  #isMoved = false;
  /** @type {?Renderer} */
  #renderer;

  /** @param {(pick: ?Pick, click: Click) => void} onPick Gets null for a click beside the model. */
  constructor(onPick) {
    const [canvas, camera] = [this.#canvas, this.camera];
    const gl = canvas.getContext("webgl2", { stencil: true });
    this.#renderer = gl && new Renderer(gl);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.#renderer = gl && new Renderer(gl);
      this.#redraw();
    });
    /** @type {(at: ?[number, number]) => ?Pick} */
    const pickAt = (at) => at && this.#mesh && pick(this.#mesh, camera, this.#cut, at);
    control(canvas, camera, {
      moved: () => {
        this.#isMoved = true;
        this.#redraw();
      },
      hovered: (at) => this.#hover(pickAt(at)),
      clicked: (at, click) => onPick(pickAt(at), click),
    });
    new ResizeObserver(() => {
      camera.size = [canvas.clientWidth, canvas.clientHeight];
      [canvas.width, canvas.height] = camera.size.map((side) => Math.round(side * devicePixelRatio));
      if (!this.#isMoved) this.fit();
      this.#draw();
    }).observe(canvas);
    for (const [name, view] of Object.entries(VIEWS)) {
      part(name).onclick = () => {
        camera.look(view);
        this.fit();
      };
    }
    part("fit").onclick = () => this.fit();
    part("ghost").onclick = () => {
      this.#showsGhost = !this.#showsGhost;
      part("ghost").ariaPressed = `${this.#showsGhost}`;
      this.#redraw();
    };
  }

  get canDraw() {
    return this.#renderer !== null;
  }

  get scene() {
    return this.#mesh?.scene ?? null;
  }

  /** @param {?Scene} scene @param {?Scene} ghost @param {boolean} [isDraft] The camera never moves under a hand. */
  show(scene, ghost, isDraft = false) {
    const last = this.scene;
    this.solids.follow(scene);
    /** @type {(scene: ?Scene) => ?Mesh} */
    const mesh = (scene) =>
      scene && ([this.#mesh, this.#ghost].find((it) => it?.scene === scene) ?? this.#assemble(scene));
    [this.#mesh, this.#ghost, this.#picked] = [mesh(scene), mesh(ghost), []];
    this.#hover(null);
    this.#redraw();
    if (this.#mesh && !last) this.camera.face(this.#mesh);
    // The camera stays where the user put it, unless this is quite another part.
    const [old, now] = [last, scene].map((it) => Math.hypot(...(it?.size ?? [0])));
    const shift = last && scene ? Math.hypot(...subtract(scene.center, last.center)) : 0;
    if (!isDraft && Math.abs(now - old) + shift > Math.min(old, now) / 2) this.fit();
    const legend = new Map([scene, ghost].flatMap((it) => it?.legend.map(({ name, colour }) => [name, colour]) ?? []));
    const swatches = [...legend].map(([name, colour]) => {
      const swatch = make("i", "");
      swatch.style.background = `color(srgb ${colour.join(" ")})`;
      return make("span", "", swatch, name);
    });
    part("legend").replaceChildren(...swatches);
  }

  /** @param {Pick[]} picked */
  highlight(picked) {
    this.#picked = picked;
    this.#redraw();
  }

  /** @param {?Cut} cut */
  cut(cut) {
    this.#cut = cut;
    this.#redraw();
  }

  /** @param {[Vector, HTMLElement][]} pins Elements to keep over points of the model. */
  pin(pins) {
    this.#pins = pins;
    part("marks").replaceChildren(...pins.map(([, element]) => element));
    this.#redraw();
  }

  /** @param {?Vector} fault The point at which an edit was refused. */
  mark(fault) {
    if (fault !== this.#fault) this.#redraw();
    this.#fault = fault;
  }

  /** @param {() => void} callback */
  afterDraw(callback) {
    this.#waiting.push(callback);
    this.#redraw();
  }

  /** Shows the whole of the model and its ghost. */
  fit() {
    const meshes = [this.#mesh, this.#ghost].flatMap((mesh) => (mesh?.vertices.length ? [mesh] : []));
    if (!meshes.length) return;
    this.camera.fit(meshes);
    this.#isMoved = false;
    this.#redraw();
  }

  /** @param {Scene} scene @returns {Mesh} */
  #assemble(scene) {
    return assemble(scene, this.solids.hiddenIn(scene));
  }

  #assembleAgain() {
    [this.#mesh, this.#ghost] = [this.#mesh, this.#ghost].map((mesh) => mesh && this.#assemble(mesh.scene));
    this.#redraw();
  }

  /** @param {?Pick} hovered */
  #hover(hovered) {
    if (hovered?.face !== this.#hovered?.face || hovered?.edge !== this.#hovered?.edge) this.#redraw();
    this.#hovered = hovered;
    this.#canvas.classList.toggle("over-face", hovered !== null);
  }

  #redraw() {
    if (!this.#isDue) requestAnimationFrame(() => this.#draw());
    this.#isDue = true;
  }

  #draw() {
    this.#isDue = false;
    const [camera, mesh, hovered] = [this.camera, this.#mesh, this.#hovered ? [this.#hovered] : []];
    /** @type {(picks: Pick[]) => number[]} */
    const faces = (picks) => picks.filter(({ edge }) => edge === null).map(({ face }) => face);
    /** @type {(picks: Pick[]) => string} */
    const edges = (picks) => picks.map((it) => (mesh && it.edge !== null ? trace(mesh, camera, it) : "")).join("");
    const ghost = this.#showsGhost ? this.#ghost : null;
    this.#renderer?.draw(camera, { mesh, ghost, cut: this.#cut, hovered: faces(hovered), picked: faces(this.#picked) });
    find("hovered-edge", SVGElement).setAttribute("d", edges(hovered));
    find("picked-edges", SVGElement).setAttribute("d", edges(this.#picked));
    /** @type {(point: Vector, element: HTMLElement) => void} */
    const place = (point, element) => {
      const [x, y] = camera.project(point);
      element.style.translate = `${x}px ${y}px`;
    };
    for (const pin of this.#pins) place(...pin);
    part("fault").hidden = !this.#fault;
    if (this.#fault) place(this.#fault, part("fault"));
    const [right, up] = camera.axes();
    [...find("axes", SVGElement).children].forEach(({ children: [line, label] }, i) => {
      line.setAttribute("x2", `${24 * right[i]}`);
      line.setAttribute("y2", `${-24 * up[i]}`);
      label.setAttribute("transform", `translate(${34 * right[i]} ${-34 * up[i]})`);
    });
    this.onDraw();
    for (const callback of this.#waiting.splice(0)) callback();
  }
}
