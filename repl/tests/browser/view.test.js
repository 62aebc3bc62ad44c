// One user's session with `pushpull view` in headless Chromium. Each test goes on from the one before.
// PUSHPULL and CHROMIUM name the programs, and SCREENSHOTS a folder in which to leave a picture after each test.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after, afterEach, before, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const pushpull = process.env.PUSHPULL ?? join(process.env.CARGO_TARGET_DIR ?? join(root, "target"), "debug/pushpull");
const installed = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const folder = mkdtempSync(join(tmpdir(), "pushpull-view-"));

// The plate is 60 × 40 × 10, and its 8 mm hole at (30, 20) touches the side x = 60 after 26 mm.
const script = (distance) => `load "plate.step"
let bore = holes where diameter == 8mm
translate bore by ${distance} along +x
`;
const MARKUP = "<img src=x onerror=alert(1)>";

let server, browser, page, address;
const faults = [];

const write = (text) => writeFileSync(join(folder, "edit.pp"), text);
const shows = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
const measure = (name) => page.locator(`dt:text-is("${name}") + dd`).textContent();

async function middle(selector) {
  const { x, y, width, height } = await page.locator(selector).boundingBox();
  return [x + width / 2, y + height / 2];
}

async function clickModel(dx, dy) {
  await page.keyboard.press("Escape");
  await page.locator("#inspector").waitFor({ state: "hidden" });
  const [x, y] = await middle("#canvas");
  await page.mouse.click(x + dx, y + dy);
  await page.locator("#inspector").waitFor();
}

/** How many pixels of the canvas have the colour of a selected face, in a frame that is drawn for the purpose. */
const orangePixels = () =>
  page.evaluate(async () => {
    document.getElementById("fit").click();
    await new Promise(requestAnimationFrame);
    const gl = document.querySelector("canvas").getContext("webgl2");
    const pixels = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
    gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels.filter((red, i) => i % 4 === 0 && red > pixels[i + 2] + 80).length;
  });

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
    const part = readFileSync(join(root, "examples/parts/plate.step"), "utf8");
    writeFileSync(join(folder, "plate.step"), part.replaceAll(/ADVANCED_FACE\('[^']*'/g, `ADVANCED_FACE('${MARKUP}'`));
    write(script("28mm"));
    server = spawn(pushpull, ["view", "edit.pp", "--no-open"], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
    address = await new Promise((resolve, reject) => {
      createInterface(server.stdout).once("line", (line) => resolve(line.replace("viewing at ", "")));
      server.once("error", reject).once("exit", () => reject(new Error("pushpull ended")));
    });
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? installed.find(existsSync),
      args: ["--enable-unsafe-swiftshader", "--disable-quic"],
    });
    page = await browser.newPage({
      viewport: { width: 1400, height: 860 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
    await page.goto(address);
  });

  afterEach(async ({ name }) => {
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    assert.deepEqual(faults, []);
  });

  after(async () => {
    server?.kill();
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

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
      assert.match(await measure("center"), center);
      await page.click("#copy");
      await shows("#copy", "Copied");
      const selector = await page.evaluate(() => navigator.clipboard.readText());
      assert.equal(selector, await page.locator("#selector").textContent());
      const questions = `let found = ${selector}\nassert count(found) == 1\nprint center(found)\n`;
      writeFileSync(join(folder, "ask.pp"), script("28mm") + questions);
      const printed = execFileSync(pushpull, ["check", "ask.pp"], { cwd: folder, encoding: "utf8", stdio: "pipe" });
      assert.ok(printed.includes(await measure("center")), printed);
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
    await shows("#share", "t = 0.929");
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
  });

  test("selected holes leave no streaks on a selected face in front of them", async () => {
    write('load "plate.step"\nlet all = faces\n');
    await shows("[aria-current=true]", "11 faces");
    await page.locator("#legend span").waitFor();
    await page.click("#front");
    const reds = await middleReds();
    assert.ok(Math.min(...reds) > 200 && Math.max(...reds) - Math.min(...reds) < 10, `${reds}`);
  });

  test("a server that has gone is marked", async () => {
    server.kill();
    await shows("#status", "disconnected");
  });
});
