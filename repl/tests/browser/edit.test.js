// One user's session with `pushpull view --edit` in headless Chromium. Each test goes on from the one before.

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";
import { COLOURS, Session, part } from "./session.js";

const session = new Session();
let page;

const shows = session.shows.bind(session);
const tools = () => page.locator("#tool-list button").allTextContents();
const HEAD = '# Rev B.\nload   "part.step"   # as it came\n';
const TAIL = '\n# For the shop.\nsave "out.step"';

async function open(name, ...lines) {
  session.write("part.step", part(name));
  session.write("edit.pp", HEAD + lines.map((line) => `${line}\n`).join("") + TAIL);
  page = await session.open("view", "edit.pp", "--edit");
}

/** Waits until the page shows the run of a script with these lines between its `load` and its `save`. */
async function holds(...lines) {
  await page
    .waitForFunction((lines) => {
      const listed = [...document.querySelectorAll("#statements button > code")].map((it) => it.textContent);
      return listed.slice(1, -1).join() === lines.join() && !document.body.classList.contains("dragging");
    }, lines)
    .catch(() => {});
  assert.equal(session.read("edit.pp"), HEAD + lines.map((line) => `${line}\n`).join("") + TAIL);
}

async function type(text) {
  await page.locator("#readout").waitFor();
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

describe("editing in the view", () => {
  afterEach(({ name }) => session.afterTest(name));
  after(() => session.close());

  // The plate is 60 × 40 × 10, with a hole of 8 mm at (30, 20) and four of 5 mm.
  before(() => open("plate.step"));

  test("a drag shows the solid, and writes one line before `save`", async () => {
    await page.click("#statements li:last-child button");
    await shows("[aria-current=true]", "save");
    await session.pick([20, 10, 10], "plane z = 10");
    assert.deepEqual(await tools(), ["pull", "move", "tilt", "remove"]);
    await session.screenshot("a picked face");
    const move = await session.grab();
    await move([0, 0, 3.1]);
    await shows("#totals", "60 × 40 × 13 mm");
    await shows(".draft", "pull planes facing +z by 3mm");
    assert.equal(session.read("edit.pp"), HEAD + TAIL);
    await page.mouse.up();
    await holds("pull planes facing +z by 3mm");
  });

  test("the handle of a line changes its number", async () => {
    await shows("#tool-list", "line 3");
    await (
      await session.grab()
    )([0, 0, 2]);
    await page.mouse.up();
    await holds("pull planes facing +z by 5mm");
  });

  test("Escape gives a drag up", async () => {
    await shows("#amount", "5 mm");
    await (
      await session.grab()
    )([0, 0, 4]);
    await shows("#totals", "× 19 mm");
    await page.keyboard.press("Escape");
    await page.mouse.up();
    await shows("#totals", "× 15 mm");
    await holds("pull planes facing +z by 5mm");
  });

  test("a drag stops where the edit can go no farther, and says why", async () => {
    await (
      await session.grab()
    )([0, 0, -22]);
    await shows("[data-state=refused] #note", "the solid vanishes");
    await shows("#totals", "60 × 40 × 0.5 mm");
    await session.screenshot("at the limit");
    await page.keyboard.press("Escape");
    await page.mouse.up();
  });

  test("a hole snaps where it breaks out", async () => {
    await session.pick([28, 23.46, 13], "hole ⌀8");
    assert.deepEqual(await tools(), ["diameter", "move", "pull", "tilt", "remove"]);
    await page.click("[data-tool=tilt]");
    await session.screenshot("tilt");
    await page.click("[data-tool=move]");
    const move = await session.grab(".handle.y");
    await move([0, -15.6, 0]);
    await shows("[data-state=snapped] #note", "hole ⌀8 breaks out through plane y = 0");
    await session.screenshot("breaks out");
    await move([0, -18, 0]);
    await shows(".draft", "18mm");
    await page.mouse.up();
    await holds("pull planes facing +z by 5mm", "translate holes largest by 18mm along -y");
  });

  test("several picks share one selector, and Delete removes them", async () => {
    await shows("#amount", "18 mm");
    await session.pick([50.75, 10.16, 14], "hole ⌀5");
    await session.pick([50.75, 34.16, 14], "2 faces", { shift: true });
    await page.keyboard.press("Delete");
    await holds("pull planes facing +z by 5mm", "translate holes largest by 18mm along -y", "remove holes farthest +x");
  });

  test("a face snaps flush, a hole takes a typed size, and `run` makes what the page shows", async () => {
    // The counterbore's floor is at z = 6, and the script lifts the top from z = 10 to no round height.
    const lines = ["pull planes facing +z largest by 0.37mm"];
    await open("drilled.step", ...lines);
    await page.click("#top");
    await session.pick([44, 28, 6], "plane z = 6");
    await page.click("#corner");
    await (
      await session.grab()
    )([0, 0, 4]);
    await shows("[data-state=snapped] #note", "flush with plane z = 10.37");
    await session.screenshot("flush");
    await page.mouse.up();
    lines.push("pull face at (36, 28, 6) by 4.37mm");
    await holds(...lines);

    for (const [typed, diameter] of [
      ["6,5", "6.5mm"],
      ["0.5in", "12.7mm"],
    ]) {
      await shows("#tool-list", `line ${2 + lines.length}`);
      await page.click("#corner");
      await session.pick(lines.length === 2 ? [38.28, 30.46, 9] : [8.9, 11.02, 9.6], "hole");
      await type(typed);
      lines.push(`resize holes ${lines.length === 2 ? "largest" : "smallest"} to diameter ${diameter}`);
      await holds(...lines);
    }
    await page.keyboard.press("Control+z");
    await holds(...lines.slice(0, 3));
    await page.keyboard.press("Control+Shift+z");
    await holds(...lines);
    await page.click("#undo");
    await holds(...lines.slice(0, 3));

    // The slab, less its five holes: through, flat, drilled, countersunk, and the one that was counterbored.
    const [height, disc] = [10.37, (radius) => Math.PI * radius ** 2];
    const sink = (disc(4.62) * 4.62 - disc(2.25) * 2.25) / 3;
    const holes =
      disc(1.5) * height + disc(2) * 5.37 + disc(2.5) * (6.37 + 0.5) + disc(2.25) * 8 + sink + disc(3.25) * height;
    const { model } = JSON.parse(session.run("run", "edit.pp", "--json"));
    assert.ok(Math.abs(model.volume - (60 * 40 * height - holes)) < 1e-6);
    await shows("#totals", `1 solid, ${model.faces} faces, 60 × 40 × 10.37 mm, ${Number(model.volume.toFixed(4))} mm³`);
    assert.match(session.run("diff", "edit.pp", "out.step"), /^no change of shape/);
  });

  test("a double click takes the whole feature", async () => {
    await open("pocket.step");
    await session.pick([25, 24, 4], "5 faces", { clickCount: 2 });
    assert.deepEqual(await tools(), ["move", "depth", "pull", "tilt", "remove"]);
    await session.screenshot("a whole pocket");
    await type("-7");
    await holds("translate pockets by 7mm along -x");
  });

  test("edges take a fillet", async () => {
    await shows("#amount", "7 mm");
    await session.pick([60, 0, 5], "convex edge");
    await session.pick([60, 40, 5], "2 edges", { shift: true });
    assert.deepEqual(await tools(), ["fillet", "chamfer"]);
    await (
      await session.grab()
    )([4 * Math.SQRT1_2, 4 * Math.SQRT1_2, 0]);
    await shows("#totals", "13 faces");
    await session.screenshot("a new fillet");
    await page.keyboard.type("5");
    await page.mouse.up();
    await page.keyboard.press("Enter");
    await holds("translate pockets by 7mm along -x", "fillet edges parallel to z farthest +x to radius 5mm");
  });

  test("a `param` takes the drag, in its own unit", async () => {
    await open("filleted-block.step", "param lift = 0.5 cm", "pull planes facing +z by lift");
    await shows("#tool-list", "lift");
    await (
      await session.grab()
    )([0, 0, 3]);
    await shows(".draft", "param lift = 0.8 cm");
    assert.ok((await session.pixels(COLOURS.blue)) > 500);
    await session.screenshot("param");
    await page.mouse.up();
    await holds("param lift = 0.8 cm", "pull planes facing +z by lift");
  });
});
