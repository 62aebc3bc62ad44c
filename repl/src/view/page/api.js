// What the server sends. The other side is routes.rs, summary.rs, picks.rs and edit/.

/** @import { Pick } from "./pick.js" */
/** @import { Scene } from "./scene.js" */
/** @import { Vector } from "./vector.js" */
import { unpack } from "./scene.js";

/**
 * @typedef {[text: string, role: string][]} Tokens
 * @typedef {{ t: number, amount: string, text: string, places: Vector[], value?: ?number, flush?: ?string }} CriticalPoint
 * @typedef {{ gradual: boolean, critical: CriticalPoint[] }} Edit
 * @typedef {{ severity: string, message: string }} Remark
 * @typedef {{ id: number, steps: Step[], changed: ?number, usual: ?number, compares?: boolean }} Run
 * @typedef {{ line: ?number, message: string, details: string[] }} Problem
 * @typedef {{ undo: ?string, redo: ?string }} History
 * @typedef {{ run: number, step: number, t: number }} Moment
 */

/**
 * @typedef {object} Step A statement, in one round if it is in a loop; or one change of a comparison.
 * @property {?number} line
 * @property {Tokens} tokens
 * @property {?string} [round]
 * @property {?string} [result]
 * @property {Remark[]} remarks
 * @property {?Edit} edit
 * @property {?Vector} [fault] Where its edit was refused.
 */

/**
 * @typedef {object} State
 * @property {number} revision
 * @property {string} title
 * @property {boolean} running
 * @property {boolean} stale
 * @property {Problem[]} errors
 * @property {Run} run
 * @property {?History} [history] Only under `--edit`.
 */

/**
 * @typedef {object} Card What is said of the picks.
 * @property {string} name
 * @property {number[]} faces
 * @property {?string} role
 * @property {[string, string][]} measures
 * @property {?string} selector
 * @property {?string} holds
 */

/**
 * @typedef {object} Gauge Where a handle stands. edit/gauge.rs describes the fields.
 * @property {Vector} anchor
 * @property {Vector} direction
 * @property {?number} axis
 * @property {?Vector} arm
 * @property {number} gain
 * @property {number} zero
 * @property {number} value
 * @property {boolean} isSize
 */

/**
 * @typedef {{ tool: string, gauge: ?Gauge, step: number, isNew: boolean }} Handle
 * @typedef {{ id: number, handles: Handle[] }} Grip
 * @typedef {{ grip: number, handle: number, value: number }} Hold
 * @typedef {{ message: string, reach: ?number, point: ?Vector }} Refused
 */

/**
 * @typedef {object} Draft A line that is not yet written, and what it would do.
 * @property {number} line
 * @property {Tokens} tokens
 * @property {CriticalPoint[]} [critical]
 * @property {Remark[]} [remarks]
 * @property {Refused} [refusal]
 * @property {?Scene} scene
 */

/** The server will not do what was asked, and says why. */
export class Refusal extends Error {}

/** How many answers the page is waiting for. */
let awaited = 0;

/** The secret from the printed address, without which the page can only look. */
export const secret = () => new URLSearchParams(location.hash.slice(1)).get("key");

/** @type {(path: string, query: Record<string, number | number[]>, edits?: boolean) => Promise<Response>} */
async function ask(path, query, edits = false) {
  const url = `${path}?${Object.entries(query)
    .map((pair) => pair.join("="))
    .join("&")}`;
  /** @type {(change: number) => void} The page shows a bar once it has waited for a while. */
  const count = (change) =>
    void (path === "state" || document.body.classList.toggle("waiting", (awaited += change) > 0));
  count(1);
  const options = edits ? { method: "POST", headers: { "Pushpull-Key": secret() ?? "" } } : {};
  const response = await fetch(url, options).finally(() => count(-1));
  // What has been replaced is no fault: the new one is on its way.
  if (!response.ok) throw response.status === 410 ? new Error("out of date") : new Refusal(await response.text());
  return response;
}

/**
 * Resolves once the state is no longer at the revision `seen`, or after a while.
 * @type {(seen: number) => Promise<State>}
 */
export const fetchState = async (seen) => (await ask("state", { seen })).json();

/**
 * Only the faces that `base` lacks are sent.
 * @type {(moment: Moment, base: ?Scene) => Promise<?Scene>}
 */
export async function fetchScene(moment, base) {
  return unpack(await (await ask("scene", { ...moment, base: base?.id ?? 0 })).arrayBuffer(), base).scene;
}

/**
 * With `whole`, the last face stands for its feature.
 * @type {(moment: Moment, picks: Pick[], whole: boolean, edits: boolean) => Promise<{ card: ?Card, grip: ?Grip }>}
 */
export async function fetchPicks(moment, picks, whole, edits) {
  const faces = picks.flatMap(({ face, edge }) => (edge === null ? [face] : []));
  const edges = picks.flatMap(({ face, edge, point }) => (edge === null ? [] : [face, ...point]));
  return (await ask("pick", { ...moment, faces, edges, at: picks.at(-1)?.point ?? [], whole: +whole }, edits)).json();
}

/**
 * With `ahead`, no scene is sent. With `fault`, the scene marks the faces that the last refusal blamed.
 * @type {(hold: Hold, base: ?Scene, flags: { ahead?: number, fault?: number }) => Promise<Draft>}
 */
export async function fetchDraft(hold, base, flags) {
  const response = await ask("drag", { ...hold, ...flags, base: base?.id ?? 0 }, true);
  const { header, scene } = unpack(await response.arrayBuffer(), base);
  return { ...header, scene };
}

/** @type {(hold: Hold) => Promise<Response>} */
export const write = (hold) => ask("write", hold, true);

/** @type {(way: keyof History) => Promise<Response>} */
export const go = (way) => ask(way, {}, true);
