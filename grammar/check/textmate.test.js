// Colours lines with the TextMate engine that VS Code uses.

const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

async function load() {
  await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const grammar = require("../vscode/syntaxes/pushpull.tmLanguage.json");
  const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: async () => grammar });
  return registry.loadGrammar(grammar.scopeName);
}

test("each token gets its scope", async () => {
  const grammar = await load();
  const scopes = (line) =>
    grammar
      .tokenizeLine(line, textmate.INITIAL)
      .tokens.filter((token) => token.scopes.length > 1)
      .map((token) => `${line.slice(token.startIndex, token.endIndex)}:${token.scopes[1].replace(".pushpull", "")}`);
  assert.deepEqual(scopes('let größe2 = "a#" # "b"'), [
    "let:storage.type",
    "größe2:variable.other",
    "=:keyword.operator",
    '"a#":string.quoted.double',
    '# "b":comment.line.number-sign',
  ]);
  assert.deepEqual(scopes("pull face id 5 inside box(x) by 1.5e1 in"), [
    "pull:keyword.control",
    "face id:keyword.other",
    "5:constant.numeric",
    "inside:keyword.other.filter",
    "box:support.function",
    "x:constant.language",
    "by:keyword.other",
    "1.5e1:constant.numeric",
    "in:keyword.other.unit",
  ]);
  assert.deepEqual(scopes("copy slots by scale times copy"), [
    "copy:keyword.control",
    "slots:support.type",
    "by:keyword.other",
    "scale:variable.other",
    "times:keyword.other",
    "copy:variable.other",
  ]);
});
