// The tools that suit the picks, their handles, and the field for a typed number.

/** @import { Draft, Grip, History } from "./api.js" */
/** @import { Rest } from "./ruler.js" */
/** @import { Stage } from "./stage.js" */
import { Refusal, go, write } from "./api.js";
import { find, make, part, prose } from "./dom.js";
import { Drag } from "./drag.js";
import { Widget } from "./handles.js";
import { listDraft } from "./statements.js";

/** @type {Record<string, number>} The units that may be typed, in millimetres and in degrees. */
const LENGTHS = { "": 1, mm: 1, cm: 10, m: 1000, um: 0.001, µm: 0.001, in: 25.4, '"': 25.4, thou: 0.0254 };
/** @type {Record<string, number>} */
const ANGLES = { "": 1, deg: 1, "°": 1, rad: 180 / Math.PI };
/** A refusal gives its reach also as a share of the amount, which under a moving hand means nothing. */
const SHARE = / \(t = [\d.]+\)/;
/** The field stands this many pixels from its knob, and no nearer than this to the canvas's edge. */
const GAP = 22;

/**
 * @typedef {object} Listener
 * @property {(draft: ?Draft, isNew?: boolean) => void} previewed With no draft, the model is as it was.
 * @property {(step: ?number) => void} writing The step that the next run will have new, if one is coming.
 * @property {(message: string) => void} failed
 */

export class Editor {
  #field = find("value", HTMLInputElement);
  /** @type {?Grip} */
  #grip = null;
  /** @type {Map<number, Widget>} The chosen tool's, by the indices of their handles. */
  #widgets = new Map();
  /** The handle that the field belongs to. */
  #active = -1;
  /** @type {?Drag} */
  #drag = null;
  /** @type {?Draft} The answer to the latest wish. */
  #draft = null;
  #isWriting = false;
  #stage;
  #listener;

  /** @param {Stage} stage @param {Listener} listener */
  constructor(stage, listener) {
    this.#stage = stage;
    this.#listener = listener;
    stage.onDraw = () => this.#place();
    for (const way of /** @type {const} */ (["undo", "redo"])) {
      part(way).onclick = () => {
        this.cancel();
        go(way).catch((error) => listener.failed(error.message));
      };
    }
    this.#field.onfocus = () => this.#field.select();
    this.#field.oninput = () => {
      const value = this.#typed();
      this.#widgets.get(this.#active)?.letGo();
      this.#field.ariaInvalid = `${value === null}`;
      if (value !== null) this.#begin()?.type(value);
    };
    this.#field.onkeydown = ({ key }) => {
      if (key === "Enter" && this.#typed() !== null) this.#finish(true);
    };
  }

  /** Whether a key that begins a number is meant for the field. */
  get wantsNumber() {
    return this.#widgets.size > 0 && (this.#drag !== null || this.#grip?.handles.some(({ isNew }) => isNew) === true);
  }

  /** @param {?History} history Null if the page may not edit. */
  follow(history) {
    part("tools").hidden = !history;
    for (const way of /** @type {const} */ (["undo", "redo"])) {
      const [button, keys] = [find(way, HTMLButtonElement), way === "undo" ? "Ctrl-Z" : "Ctrl-Shift-Z"];
      button.disabled = !history?.[way];
      button.title = history?.[way] ? `${history[way]} (${keys})` : "";
    }
  }

  /** Drops whatever is in hand, but leaves the model as it is. @param {?Grip} grip */
  offer(grip) {
    this.#end();
    this.#grip = grip;
    const tools = [...new Set(grip?.handles.map(({ tool }) => tool))];
    const buttons = tools.map((tool) => {
      const button = make("button", grip?.handles.find((it) => it.tool === tool)?.isNew ? "" : "own", tool);
      button.dataset.tool = tool;
      button.onclick = () => this.use(tool);
      return button;
    });
    part("tool-list").replaceChildren(...buttons);
    this.#showTool(tools[0]);
  }

  /** @param {string} tool */
  use(tool) {
    const index = this.#grip?.handles.findIndex((handle) => handle.tool === tool) ?? -1;
    if (index < 0 || this.#isWriting) return;
    this.cancel();
    if (this.#grip?.handles[index].gauge) this.#showTool(tool);
    else this.#write(index, 0);
  }

  focus() {
    this.#field.focus();
  }

  /** Puts back what a drag or a typed number has changed. @returns {boolean} Whether there was one. */
  cancel() {
    const wasBusy = (this.#drag !== null || document.activeElement === this.#field) && !this.#isWriting;
    if (!wasBusy) return false;
    this.#end();
    this.#activate(this.#active);
    this.#listener.previewed(null);
    return true;
  }

  /** @param {string | undefined} tool */
  #showTool(tool) {
    const handles = [...(this.#grip?.handles.entries() ?? [])].filter(([, handle]) => handle.tool === tool);
    this.#widgets = new Map();
    for (const [index, { gauge }] of handles) {
      if (!gauge) continue;
      const widget = new Widget(gauge, handles.length > 1);
      widget.listen(this.#stage.camera, {
        grabbed: () => {
          this.cancel();
          this.#activate(index);
        },
        moved: (raw, perPixel, event) => this.#begin()?.point(raw, perPixel, event),
        released: () => this.#finish(false),
        lost: () => this.cancel(),
      });
      this.#widgets.set(index, widget);
    }
    find("handles", SVGElement).replaceChildren(...[...this.#widgets.values()].map(({ element }) => element));
    for (const button of part("tool-list").querySelectorAll("button"))
      button.ariaPressed = `${button.dataset.tool === tool}`;
    this.#activate(handles[0]?.[0] ?? -1);
  }

  /** @param {number} index */
  #activate(index) {
    const widget = this.#widgets.get((this.#active = index));
    part("readout").hidden = !widget;
    this.#field.ariaInvalid = "false";
    if (!widget) return;
    const tool = this.#grip?.handles[index].tool ?? "";
    part("quantity").textContent =
      this.#widgets.size > 1 && widget.gauge.axis !== null ? "xyz"[widget.gauge.axis] : tool;
    part("unit").textContent = widget.gauge.arm ? "°" : "mm";
    this.#aim({ value: widget.gauge.value });
  }

  /** @param {Rest} rest */
  #aim({ value, note, limit }) {
    const widget = this.#widgets.get(this.#active);
    if (!widget) return;
    if (document.activeElement !== this.#field) this.#field.value = `${Number(value.toFixed(4))}`;
    const refusal = limit ?? this.#draft?.refusal;
    widget.value = value;
    widget.element.dataset.state = part("readout").dataset.state = refusal ? "refused" : note ? "snapped" : "";
    const words = refusal?.message.replace(SHARE, "") ?? note ?? this.#draft?.remarks?.[0]?.message ?? "";
    if (part("note").dataset.words !== words)
      part("note").replaceChildren(...prose((part("note").dataset.words = words)));
    if (this.#drag) this.#stage.mark(refusal?.point ?? null);
    this.#place();
  }

  #place() {
    for (const [index, widget] of this.#widgets) {
      const { x, y, dx, dy } = widget.place(this.#stage.camera);
      if (index !== this.#active) continue;
      const [readout, [width, height]] = [part("readout"), this.#stage.camera.size];
      const left = dx < -0.3 ? x - GAP - readout.offsetWidth : x + GAP;
      const top = dy > 0.3 ? y : y - readout.offsetHeight;
      const within = [
        Math.max(GAP, Math.min(left, width - GAP - readout.offsetWidth)),
        Math.max(GAP, Math.min(top, height - GAP - readout.offsetHeight)),
      ];
      readout.style.translate = within.map((pixels) => `${Math.round(pixels)}px`).join(" ");
    }
  }

  /** The field's number in millimetres or degrees. @returns {?number} */
  #typed() {
    const gauge = this.#widgets.get(this.#active)?.gauge;
    const [, digits, unit] = /^\s*([-+]?[\d.,]+)\s*(\S*)\s*$/.exec(this.#field.value) ?? [];
    const value = Number(digits?.replace(",", ".")) * (gauge?.arm ? ANGLES : LENGTHS)[unit];
    return Number.isFinite(value) && (value > 0 || !gauge?.isSize) ? value : null;
  }

  /** @returns {?Drag} */
  #begin() {
    const [grip, handle] = [this.#grip, this.#grip?.handles[this.#active]];
    if (!grip || !handle?.gauge || this.#isWriting) return null;
    document.body.classList.add("dragging");
    return (this.#drag ??= new Drag({ grip: grip.id, handle: this.#active }, handle.gauge, this.#stage.scene, {
      aimed: (rest) => this.#aim(rest),
      arrived: (draft, since) => {
        this.#draft = draft;
        if (draft?.refusal) return;
        listDraft(draft, handle);
        this.#listener.previewed(draft, handle.isNew);
        // For the benchmark, and for a browser's profiler.
        if (since) this.#stage.afterDraw(() => performance.measure("pointer to frame", { start: since }));
      },
    }));
  }

  /** @param {boolean} isTyped A typed number that is refused stays for another try. A hand leaves the last good solid. */
  async #finish(isTyped) {
    const [drag, gauge] = [this.#drag, this.#widgets.get(this.#active)?.gauge];
    if (!drag) return this.focus();
    const isGood = await drag.settled();
    if (drag !== this.#drag || this.#isWriting || (isTyped && !isGood)) return;
    if (drag.shown !== gauge?.value) return this.#write(this.#active, drag.shown);
    const reason = part("readout").dataset.state === "refused" ? part("note").dataset.words : "";
    this.cancel();
    if (reason) this.#listener.failed(reason);
  }

  /** The draft stays on the screen until the run that it leads to. @param {number} handle @param {number} value */
  async #write(handle, value) {
    const grip = this.#grip;
    if (!grip) return;
    this.#isWriting = true;
    this.#drag?.end();
    this.#listener.writing(grip.handles[handle].step);
    try {
      await write({ grip: grip.id, handle, value });
    } catch (error) {
      this.#isWriting = false;
      this.#listener.writing(null);
      this.cancel();
      this.#listener.failed(
        error instanceof Refusal ? error.message : "the script has changed, so nothing was written",
      );
    }
  }

  #end() {
    this.#drag?.end();
    this.#widgets.get(this.#active)?.letGo();
    [this.#drag, this.#draft, this.#isWriting] = [null, null, false];
    this.#field.blur();
    document.body.classList.remove("dragging");
    listDraft(null, null);
  }
}
