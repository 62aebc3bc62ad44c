// The script as a list, and what is wrong with it.

/** @import { Draft, Handle, Problem, Step, Tokens } from "./api.js" */
import { make, part, prose } from "./dom.js";

/** @type {(line: ?number, tokens: Tokens) => HTMLElement[]} */
const numbered = (line, tokens) => [
  make("span", "line", `${line ?? ""}`),
  make("code", "", ...tokens.map(([text, role]) => make("span", role, text))),
];

/** @type {(steps: Step[], onChoose: (index: number) => void) => void} */
export function listStatements(steps, onChoose) {
  const items = steps.map(({ line, tokens, round, result, remarks, edit }, index) => {
    const button = make("button", "row", ...numbered(line, tokens));
    const count = edit?.critical.length;
    if (round) button.append(make("small", "round", round));
    if (result) button.append(make("small", "", result));
    if (count) button.append(make("small", "critical", `${count} critical point${count > 1 ? "s" : ""}`));
    button.append(...remarks.map(({ severity, message }) => make("small", severity, ...prose(message))));
    button.onclick = () => onChoose(index);
    return make("li", "", button);
  });
  part("statements").replaceChildren(...items);
}

/** @type {(draft: ?Draft, handle: ?Handle) => void} Shows the line that letting go would write, in its place. */
export function listDraft(draft, handle) {
  const list = part("statements");
  list.querySelector(".draft")?.remove();
  const items = [...list.querySelectorAll("li")];
  const old = handle?.isNew
    ? null
    : items.find((item) => item.querySelector(".line")?.textContent === `${draft?.line}`);
  for (const item of items) item.hidden = item === old;
  if (!draft || !handle) return;
  const item = make("li", "draft", make("div", "row", ...numbered(draft.line, draft.tokens)));
  list.insertBefore(item, old ?? items[handle.step] ?? null);
  item.scrollIntoView({ block: "nearest" });
}

/** @type {(chosen: number) => void} */
export function markStatement(chosen) {
  const buttons = part("statements").querySelectorAll("button");
  buttons.forEach((button, index) => (button.ariaCurrent = `${index === chosen}`));
  buttons[chosen]?.scrollIntoView({ block: "nearest" });
}

/** @type {(problems: Problem[]) => void} */
export function listProblems(problems) {
  const lines = problems.flatMap(({ line, message, details }) => [
    make("b", "", ...prose(line ? `Line ${line}: ${message}` : message)),
    ...details.map((detail) => make("p", "", ...prose(detail))),
  ]);
  part("problems").replaceChildren(...lines);
  part("problems").hidden = !problems.length;
}
