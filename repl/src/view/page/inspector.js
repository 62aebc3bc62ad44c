// The card for the faces or edges that were clicked.

/** @import { Card } from "./api.js" */
import { make, part } from "./dom.js";

/** @type {(card: ?Card) => void} */
export function inspect(card) {
  part("inspector").hidden = !card;
  if (!card) return;
  part("face-name").textContent = card.name;
  part("face-role").textContent = card.role;
  part("selector").textContent = card.selector;
  part("selector-row").hidden = !card.selector;
  part("holds").textContent = card.holds ? `Selects exactly this ${card.holds}` : "No single selector matches this";
  part("measures").replaceChildren(
    ...card.measures.flatMap(([name, value]) => [make("dt", "", name), make("dd", "", value)]),
  );
  part("copy").textContent = "Copy";
  part("copy").onclick = async () => {
    try {
      await navigator.clipboard.writeText(card.selector ?? "");
      part("copy").textContent = "Copied";
    } catch {
      // The browser keeps the clipboard to itself, so leave the text ready for Ctrl-C.
      getSelection()?.selectAllChildren(part("selector"));
    }
  };
}
