// One user's session with `pushpull view` in headless Chromium. Each test goes on from the one before.

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";
import { COLOURS, Session, part } from "./session.js";

// The plate is 60 × 40 × 10, and its 8 mm hole at (30, 20) touches the side x = 60 after 26 mm.
const script = (distance) => `load "plate.step"
let bore = holes where diameter == 8mm
translate bore by ${distance} along +x
`;
// The top sinks through its holes, its bosses and its slots one by one.
const MANY_POINTS = `load "clamp.step"
rotate planes facing +z largest by 12deg about (1, 2, 0) through (-141, -80, 30)
`;
const TWO_SOLIDS = 'load "plate.step"\nresize holes largest to diameter 42mm\n';
const MARKUP = "<img src=x onerror=alert(1)>";

const session = new Session();
let page;

const write = (text) => session.write("edit.pp", text);
const [shows, measure, middle] = [session.shows, session.measure, session.middle].map((it) => it.bind(session));

async function clickModel(dx, dy) {
  await session.settle();
  await page.keyboard.press("Escape");
  await page.locator("#inspector").waitFor({ state: "hidden" });
  const [x, y] = await middle("#canvas");
  await page.mouse.click(x + dx, y + dy);
  await page.locator("#inspector").waitFor();
}

const orangePixels = () => session.pixels(COLOURS.orange);

/** The red of each pixel in the middle row of the canvas, from a fifth of its width to four fifths. */
const middleReds = () =>
  page.evaluate(async () => {
    document.getElementById("fit").click();
    await new Promise(requestAnimationFrame);
    const gl = document.querySelector("canvas").getContext("webgl2");
    const fifth = Math.floor(gl.drawingBufferWidth / 5);
    const pixels = new Uint8Array(4 * 3 * fifth);
    gl.readPixels(fifth, gl.drawingBufferHeight / 2, 3 * fifth, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return [...pixels.filter((_, i) => i % 4 === 0)];
  });

describe("the view", () => {
  before(async () => {
    session.write("plate.step", part("plate.step").replaceAll(/ADVANCED_FACE\('[^']*'/g, `ADVANCED_FACE('${MARKUP}'`));
    write(script("28mm"));
    page = await session.open("view", "edit.pp");
  });
  afterEach(({ name }) => session.afterTest(name));
  after(() => session.close());

  test("the page opens on the last edit, with the moved face in colour", async () => {
    await shows("#amount", "28 mm");
    assert.equal(await page.locator("#status").textContent(), "live");
    assert.equal(await page.locator("#statements li").count(), 3);
    assert.match(await page.locator("[aria-current=true]").textContent(), /translate bore/);
    assert.ok((await orangePixels()) > 500);
  });

  test("a click gives a selector that picks that face", async () => {
    for (const [view, center] of [
      ["#top", /^\(2\d\.\d+, 20, 10\)/],
      ["#front", /^\(30, 0, 5\)/],
    ]) {
      await page.click(view);
      await clickModel(-100, 10);
      assert.match(await measure("centre"), center);
      await page.click("#copy");
      await shows("#copy", "Copied");
      const selector = await page.evaluate(() => navigator.clipboard.readText());
      assert.equal(selector, await page.locator("#selector").textContent());
      const questions = `let found = ${selector}\nassert count(found) == 1\nprint center(found)\n`;
      session.write("ask.pp", script("28mm") + questions);
      const printed = session.run("check", "ask.pp");
      assert.ok(printed.includes(await measure("centre")), printed);
    }
  });

  test("a name from the file stays text", async () => {
    await page.click("#corner");
    await clickModel(-100, 0);
    assert.equal(await measure("name"), MARKUP);
    assert.equal(await page.locator("#inspector img").count(), 0);
  });

  test("the slider crosses the critical point", async () => {
    const [[, y], [x]] = [await middle("#slider"), await middle("#ticks .mark")];
    await page.mouse.move(x - 40, y);
    await page.mouse.down();
    await shows("#event", "Ahead, at 26 mm");
    await shows("#totals", "11 faces");
    assert.equal(await page.locator("#marks .mark:not(.passed)").count(), 1);
    await page.mouse.move(x + 15, y, { steps: 5 });
    await page.mouse.up();
    await shows("#event", /^At 26 mm/);
    await shows("#totals", "12 faces");
    assert.equal(await page.locator("#marks .mark.passed").count(), 1);
    await page.click("#ticks .mark");
    await shows("#share", "93%");
  });

  test("dragging orbits and pans, and the wheel zooms", async () => {
    const [x, y] = await middle("#canvas");
    const places = [await middle("#marks .mark")];
    const settle = async () => {
      await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
      places.unshift(await middle("#marks .mark"));
      return [0, 1].map((i) => Math.round(places[0][i] - places[1][i]));
    };
    const drag = async (button) => {
      await page.mouse.move(x, y);
      await page.mouse.down({ button });
      await page.mouse.move(x - 40, y + 20);
      await page.mouse.up({ button });
      return settle();
    };
    assert.deepEqual(await drag("right"), [-40, 20]);
    assert.ok((await drag("left"))[0] < -20);
    await page.mouse.wheel(0, 300);
    assert.ok((await settle())[0] < -20);
  });

  test("stepping shows each statement's faces", async () => {
    await page.keyboard.press("ArrowUp");
    await shows("[aria-current=true]", "1 hole");
    await shows("#totals", "11 faces");
    assert.ok((await orangePixels()) > 500);
    await page.click("#statements li:first-child button");
    await page.locator("#legend span").waitFor({ state: "detached" });
    assert.equal(await orangePixels(), 0);
  });

  test("a change to the script arrives", async () => {
    write(script("12mm"));
    await shows("#amount", "12 mm");
    assert.equal(await page.locator(".mark").count(), 0);
  });

  test("a broken script leaves the last model, marked as stale", async () => {
    write(script("12 kg ("));
    await shows("#status", "stale");
    await shows("#problems", "Line 3");
    assert.match(await page.locator("#statements").textContent(), /12mm/);
  });

  test("a failed statement is marked", async () => {
    write(script("12mm").replace("8mm", "8.2mm"));
    await shows("#status", "failed");
    await shows("#statements .error", /./);
    await shows("#problems code", "8mm");
    assert.doesNotMatch(await page.locator("#problems").textContent(), /`/);
  });

  test("selected holes leave no streaks on a selected face in front of them", async () => {
    write('load "plate.step"\nlet all = faces\n');
    await shows("[aria-current=true]", "11 faces");
    await page.locator("#legend span").waitFor();
    await page.click("#front");
    const reds = await middleReds();
    assert.ok(Math.min(...reds) > 200 && Math.max(...reds) - Math.min(...reds) < 10, `${reds}`);
  });

  test("there are six standard views", async () => {
    const seen = [];
    for (const [view, point] of Object.entries({
      front: [20, 0, 5],
      back: [20, 40, 5],
      left: [0, 20, 5],
      right: [60, 20, 5],
      top: [20, 20, 10],
      bottom: [20, 20, 0],
    })) {
      await page.keyboard.press("Escape");
      await page.click(`#${view}`);
      await session.pick(point, "plane");
      seen.push(await measure("normal"));
    }
    assert.deepEqual(seen, ["(0, -1, 0)", "(0, 1, 0)", "(-1, 0, 0)", "(1, 0, 0)", "(0, 0, 1)", "(0, 0, -1)"]);
  });

  test("two picks give their distance and their angle", async () => {
    write('load "plate.step"\n');
    await page.locator("#legend span").waitFor({ state: "detached" });
    await page.click("#corner");
    await session.pick([28, 23.46, 8], "hole ⌀8");
    await session.pick([60, 20, 5], "2 faces", { shift: true });
    assert.deepEqual(await Promise.all(["distance", "to the axis", "angle"].map(measure)), ["26 mm", "30 mm", "0°"]);
    await session.pick([20, 0, 10], "convex edge");
    assert.equal(await measure("length"), "60 mm");
    await session.pick([60, 20, 0], "2 edges", { shift: true });
    assert.deepEqual(await Promise.all(["distance", "angle"].map(measure)), ["10 mm", "90°"]);
    assert.equal(await page.locator(".handle").count(), 0);
  });

  test("a section has a cap, as large as the material that it cuts", async () => {
    await page.keyboard.press("Escape");
    await page.click("#front");
    await page.click("#section");
    const through = await session.pixels(COLOURS.cap);
    await page.fill("#cut-place", "14");
    // At y = 20 the plane goes through the hole of 8 mm, and at y = 14 through none.
    assert.ok(Math.abs(through / (await session.pixels(COLOURS.cap)) - 52 / 60) < 0.01);
    await page.fill("#cut-place", "20");
    await page.click("#corner");
    await session.pick([27.17, 22.83, 3], "hole ⌀8");
  });

  test("a refused edit marks the faces and the point at fault", async () => {
    await page.click("#section");
    write('load "plate.step"\ntranslate holes largest by 28mm along +x keeping topology\n');
    await shows("#legend", "at fault");
    assert.ok((await session.pixels(COLOURS.red)) > 500);
    const [[x, y], ends] = [
      await middle("#fault"),
      [await session.project([60, 20, 0]), await session.project([60, 20, 10])],
    ];
    assert.ok(Math.abs(x - ends[0][0]) < 2 && y < ends[0][1] + 2 && y > ends[1][1] - 2);
  });

  test("the numbers on many critical points do not overlap", async () => {
    session.write("clamp.step", part("triple-clamp.step"));
    write(MANY_POINTS);
    await page.locator("#ticks .mark").nth(24).waitFor();
    await page.locator("#ticks .current").waitFor();
    const boxes = await Promise.all(
      (await page.locator("#ticks .mark:not(.thin)").all()).map((it) => it.boundingBox()),
    );
    assert.ok(boxes.length > 3 && boxes.every((box, i) => i === 0 || box.x >= boxes[i - 1].x + boxes[i - 1].width));
  });

  test("each round of a loop is a step", async () => {
    write('load "plate.step"\nfor step in [1mm, 2mm] {\n    pull planes facing +z by step\n}\n');
    await shows("[aria-current=true]", "round 1 of 2, step = 1 mm");
    await shows("#totals", "60 × 40 × 11 mm");
    await page.keyboard.press("ArrowDown");
    await shows("#totals", "60 × 40 × 13 mm");
  });

  test("solids can be hidden, and shown alone", async () => {
    write(TWO_SOLIDS);
    await shows("#solid-count", "2 solids");
    await page.click("#top");
    await page.click("#ghost");
    const both = await session.pixels([[1, 255]]);
    await session.pick([4, 20, 10], "plane");
    await page.keyboard.press("h");
    await shows("#solid-count", "1 of 2 solids");
    const one = await session.pixels([[1, 255]]);
    await page.click("#solid-count");
    await page.click("#solid-list li:has(input:not(:checked)) button");
    const other = await session.pixels([[1, 255]]);
    assert.ok(one > 1000 && other > 1000 && Math.abs(one + other - both) < 10, `${one} + ${other} ≠ ${both}`);
    await page.keyboard.press("u");
    await shows("#solid-count", /^2 solids/);
    await page.click("#corner");
  });

  test("a comparison lists its changes, and colours the chosen one", async () => {
    session.write("new.pp", 'load "plate.step"\nremove holes largest\nresize holes farthest +x to diameter 9mm\n');
    page = await session.open("diff", "plate.step", "new.pp", "--view");
    assert.deepEqual(await page.locator("#statements code").allTextContents(), [
      "All changes",
      "2 holes ⌀5 → ⌀9",
      "hole ⌀8 removed, at (30, 20, 5)",
    ]);
    assert.ok((await orangePixels()) > 500);
    await session.screenshot("all changes");
    await page.click("#statements li:last-child button");
    await page.keyboard.press("ArrowLeft");
    await shows("#amount", "old part");
    assert.ok((await session.pixels(COLOURS.red)) > 500);
  });

  test("a server that has gone is marked", async () => {
    session.server.kill();
    await shows("#status", "disconnected");
  });
});
