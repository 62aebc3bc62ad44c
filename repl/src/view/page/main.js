// Keeps the page in step with the server.

/** @import { Draft, Moment, Problem, Run, State } from "./api.js" */
/** @import { Pick } from "./pick.js" */
/** @import { Scene } from "./scene.js" */
/** @import { Click } from "./stage.js" */
/** @import { Vector } from "./vector.js" */
import { Refusal, fetchPicks, fetchScene, fetchState, secret } from "./api.js";
import { make, part } from "./dom.js";
import { Editor } from "./editor.js";
import { inspect } from "./inspector.js";
import { Scrubber } from "./scrubber.js";
import { Section } from "./section.js";
import { Stage } from "./stage.js";
import { listProblems, listStatements, markStatement } from "./statements.js";

const RETRY_MILLISECONDS = 1000;

/** Tests ask it where a point of the model is on the screen. */
export const stage = new Stage(click);
const scrubber = new Scrubber(refresh);
const section = new Section(stage, () => picks.at(-1)?.point ?? null);
const editor = new Editor(stage, { previewed: preview, writing: (step) => (written = step), failed: complain });

/** @type {?State} Null while the server does not answer. */
let state = null;
/** @type {Run} */
let run = { id: -1, steps: [], changed: null, usual: null };
let step = -1;
/** @type {?number} The step that a drag has just written, to go to when its run comes. */
let written = null;
/** @type {?{ moment: Moment, scene: ?Scene, ghost: ?Scene }} What is on the screen, unless a draft is. */
let shown = null;
/** @type {?{ run: Run, step: number, scene: ?Scene }} The start of the edit in hand. */
let ghost = null;
/** @type {[Vector, HTMLElement][]} The marks of that edit's critical points. */
let pins = [];
/** @type {Pick[]} */
let picks = [];
/** Why the last thing that was asked for could not be done. */
let refusal = "";
let isLoading = false;
/** Counts the clicks, so that the answer to an old one is dropped. */
let clicks = 0;

/** @type {(message: string, ...details: string[]) => Problem} */
const problem = (message, ...details) => ({ line: null, message, details });

const canEdit = () => Boolean(state?.history && !state.stale && secret());

/** @returns {void} */
function showStatus() {
  const problems = state ? [...state.errors] : [problem("pushpull is not responding", "This is its last model.")];
  if (state?.stale) problems.push(problem("Out of date", "This is the last run that had a model."));
  if (state?.history && !secret()) problems.push(problem("To edit, open the whole address that pushpull printed"));
  if (refusal) problems.push(problem(refusal));
  if (!stage.canDraw) problems.push(problem("This browser cannot draw the model", "The view needs WebGL 2."));
  listProblems(problems);
  editor.follow(canEdit() ? (state?.history ?? null) : null);
  document.body.dataset.mode = canEdit() ? "edit" : "look";
  const finished = state?.stale ? "stale" : state?.errors.length ? "failed" : run.compares ? "diff" : "live";
  part("status").textContent = document.body.dataset.status = !state
    ? "disconnected"
    : state.running
      ? "running"
      : finished;
}

/** @type {(message: string) => void} */
function complain(message) {
  refusal = message;
  showStatus();
}

/** @type {(index: number, t?: number) => void} */
function goToStep(index, t = 1) {
  step = Math.min(Math.max(index, 0), run.steps.length - 1);
  markStatement(step);
  pins = scrubber.open(run.steps[step]?.edit ?? null, t, run.compares === true);
  refresh();
}

/** @type {(draft: ?Draft, isNew?: boolean) => void} Shows a draft, or else the chosen moment. */
function preview(draft, isNew = false) {
  const scene = draft?.scene ?? shown?.scene ?? null;
  // The ghost is the start of the chosen line, which is not where a new line starts.
  stage.show(scene, draft && isNew ? null : (shown?.ghost ?? null), draft !== null);
  part("totals").textContent = scene?.totals ?? "No part is loaded yet";
  const places = draft?.critical?.flatMap((point) => point.places);
  stage.pin(places?.map((place) => [place, make("span", "mark passed")]) ?? pins);
  if (draft) return;
  stage.highlight(picks);
  stage.mark(run.steps[step]?.fault ?? null);
}

/**
 * Fetches one scene at a time until the latest request is on the screen, so that a slow edit drops frames.
 * @returns {Promise<void>}
 */
async function refresh() {
  editor.offer(null);
  clicks++;
  if (isLoading) return;
  isLoading = true;
  part("canvas").ariaBusy = "true";
  const [from, moment] = [run, { run: run.id, step, t: scrubber.t }];
  const isCurrent = () => from === run && moment.step === step;
  refusal = "";
  try {
    const hasEdit = Boolean(from.steps[step]?.edit);
    if (hasEdit && (ghost?.run !== from || ghost.step !== step)) {
      ghost = { run: from, step, scene: await fetchScene({ ...moment, t: 0 }, stage.scene) };
    }
    const scene = moment.step < 0 ? null : await fetchScene(moment, stage.scene ?? ghost?.scene ?? null);
    if (isCurrent()) {
      [shown, picks] = [{ moment, scene, ghost: hasEdit && moment.t > 0 && ghost ? ghost.scene : null }, []];
      preview(null);
      section.follow(scene);
      scrubber.arrived(moment.t, scene?.amount ?? null);
      choose([], false);
    }
  } catch (error) {
    // Any other failure is a new run or a lost server, which `follow` is about to hear of.
    if (error instanceof Refusal) refusal = error.message;
  }
  isLoading = false;
  part("canvas").ariaBusy = "false";
  showStatus();
  if (!isCurrent() || moment.t !== scrubber.t) refresh();
}

/** @type {(hit: ?Pick, click: Click) => void} */
function click(hit, { adds, whole }) {
  // What is on the screen then is a draft, whose faces the server does not know, or a scene that is about to go.
  if (editor.cancel() || written !== null || isLoading) return;
  const others = adds ? picks.filter(({ face, edge }) => face !== hit?.face || edge !== hit.edge) : [];
  const isDropped = adds && !whole && others.length < picks.length;
  complain("");
  choose(hit && !isDropped ? [...others, hit] : others, whole && hit?.edge === null);
}

/** @type {(chosen: Pick[], whole: boolean) => Promise<void>} */
async function choose(chosen, whole) {
  const [number, moment, last] = [++clicks, shown?.moment, chosen.at(-1)];
  stage.highlight((picks = chosen));
  editor.offer(null);
  const edits = canEdit() && moment?.t === 1;
  const asked = moment && shown?.scene && (last || edits) ? fetchPicks(moment, chosen, whole, edits) : null;
  const answer = await asked?.catch((error) => void (error instanceof Refusal && complain(error.message)));
  if (number !== clicks) return;
  if (whole && last && answer?.card) {
    const more = answer.card.faces.filter((face) => !chosen.some((it) => it.face === face && it.edge === null));
    stage.highlight((picks = [...more.map((face) => ({ ...last, face })), ...chosen]));
  }
  inspect(answer?.card ?? null);
  editor.offer(answer?.grip ?? null);
}

/** @type {(news: State) => void} */
function accept(news) {
  // A server that was started again counts its runs afresh.
  const isNew = !state || news.run.id !== run.id;
  state = news;
  document.title = `${news.title} – pushpull`;
  part("title").textContent = news.title;
  if (!isNew) return;
  const wasUsual = step === (run.usual ?? -1) || step < 0;
  run = news.run;
  listStatements(run.steps, goToStep);
  const next = written ?? run.changed ?? (wasUsual ? run.usual : step) ?? 0;
  written = null;
  goToStep(next, next === step ? scrubber.t : 1);
}

/** @returns {Promise<never>} */
async function follow() {
  for (;;) {
    const news = await fetchState(state?.revision ?? 0).catch(() => null);
    if (news) accept(news);
    else state = null;
    if (!canEdit()) editor.offer(null);
    showStatus();
    if (!news) await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}

/** @type {(act: (solids: number[]) => void) => void} */
function withPickedSolids(act) {
  const faces = shown?.scene?.faces.filter(({ index }) => picks.some(({ face }) => face === index));
  act(faces?.map(({ solid }) => solid) ?? []);
  choose([], false);
}

/** @type {Record<string, string>} The button that each key presses. */
const BUTTONS = {
  0: "corner",
  1: "front",
  2: "right",
  3: "top",
  4: "back",
  5: "left",
  6: "bottom",
  f: "fit",
  g: "ghost",
  s: "section",
  u: "show-all",
  c: "copy",
  " ": "play",
};

/** @type {Record<string, (event: KeyboardEvent) => void>} */
const KEYS = {
  arrowup: () => goToStep(step - 1),
  arrowdown: () => goToStep(step + 1),
  arrowleft: (event) => scrubber.nudge(-1, event.shiftKey),
  arrowright: (event) => scrubber.nudge(1, event.shiftKey),
  escape: () => click(null, { adds: false, whole: false }),
  delete: () => editor.use("remove"),
  h: () => withPickedSolids((solids) => stage.solids.hide(solids)),
  i: () => withPickedSolids((solids) => stage.solids.isolate(solids)),
};

document.onkeydown = (event) => {
  const [key, target] = [event.key.toLowerCase(), event.target];
  const isTyping = target instanceof HTMLInputElement && ["text", "number"].includes(target.type);
  if (event.ctrlKey || event.metaKey) {
    if (isTyping || !["y", "z"].includes(key)) return;
    event.preventDefault();
    return part(key === "y" || event.shiftKey ? "redo" : "undo").click();
  }
  if (event.altKey || (isTyping && key !== "escape")) return;
  if (editor.wantsNumber && /^[-\d.,]$/.test(key)) return editor.focus();
  const [action, button] = [KEYS[key], BUTTONS[key]];
  if (!action && !button) return;
  event.preventDefault();
  if (button) part(button).click();
  else action(event);
};

addEventListener("hashchange", () => refresh());
follow();
