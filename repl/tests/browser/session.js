// pushpull in a folder of its own, and headless Chromium on its page.
// PUSHPULL and CHROMIUM name the programs, and SCREENSHOTS a folder in which to leave a picture after each test.
// PATIENCE is how many milliseconds a test waits for the page.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
const pushpull = process.env.PUSHPULL ?? join(process.env.CARGO_TARGET_DIR ?? join(root, "target"), "debug/pushpull");
const installed = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));

export const part = (name) => readFileSync(join(root, "examples/parts", name), "utf8");

export class Session {
  folder = mkdtempSync(join(tmpdir(), "pushpull-view-"));
  faults = [];

  write(name, text) {
    writeFileSync(join(this.folder, name), text);
  }

  read(name) {
    return readFileSync(join(this.folder, name), "utf8");
  }

  /** What a command prints. */
  run(...args) {
    return execFileSync(pushpull, args, { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
  }

  /** Starts a command that serves a page, in place of the last one, and opens the page. */
  async open(...args) {
    await this.page?.close();
    this.server?.kill();
    this.server = spawn(pushpull, [...args, "--no-open"], { cwd: this.folder, stdio: ["ignore", "pipe", "ignore"] });
    const address = await new Promise((resolve, reject) => {
      createInterface(this.server.stdout).on(
        "line",
        (line) => line.startsWith("viewing at") && resolve(line.slice(11)),
      );
      this.server.once("error", reject).once("exit", () => reject(new Error("pushpull ended")));
    });
    this.browser ??= await chromium.launch({
      executablePath: process.env.CHROMIUM ?? installed.find(existsSync),
      args: ["--enable-unsafe-swiftshader", "--disable-quic"],
    });
    this.page = await this.browser.newPage({
      viewport: { width: 1400, height: 860 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    this.page.setDefaultTimeout(Number(process.env.PATIENCE ?? 60_000));
    this.page.on("pageerror", (error) => this.faults.push(error.stack));
    this.page.on("request", (it) => it.url().startsWith(new URL(address).origin) || this.faults.push(it.url()));
    await this.page.goto(address);
    await this.shows("#totals", "faces");
    return this.page;
  }

  async afterTest(name) {
    await this.screenshot(name);
    assert.deepEqual(this.faults.splice(0), []);
  }

  async screenshot(name) {
    if (process.env.SCREENSHOTS) await this.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  }

  async close() {
    this.server?.kill();
    await this.browser?.close();
    rmSync(this.folder, { recursive: true });
  }

  shows(selector, text) {
    return this.page.locator(selector, { hasText: text }).first().waitFor();
  }

  measure(name) {
    return this.page.locator(`dt:text-is("${name}") + dd`).textContent();
  }

  async middle(selector) {
    const { x, y, width, height } = await this.page.locator(selector).first().boundingBox();
    return [x + width / 2, y + height / 2];
  }

  /** Where a point of the model is in the window. */
  project(point) {
    return this.page.evaluate(async (point) => {
      const [x, y] = (await import("./main.js")).stage.camera.project(point);
      const { left, top } = document.querySelector("canvas").getBoundingClientRect();
      return [left + x, top + y];
    }, point);
  }

  /** Waits until the chosen scene has arrived and is drawn. */
  async settle() {
    await this.page.locator("canvas[aria-busy=false]").waitFor();
    await this.page.evaluate(async () => {
      const { stage } = await import("./main.js");
      await new Promise((resolve) => stage.afterDraw(resolve));
    });
  }

  /** Clicks a point of the model, and waits for the card with this name. */
  async pick(point, name, { shift = false, clickCount = 1 } = {}) {
    await this.settle();
    if (shift) await this.page.keyboard.down("Shift");
    await this.page.mouse.click(...(await this.project(point)), { clickCount });
    if (shift) await this.page.keyboard.up("Shift");
    await this.shows("#face-name", name);
  }

  /** Takes hold of a handle. Returns the means to move the hand by a vector of the model from there. */
  async grab(handle = ".handle") {
    await this.page.locator(`${handle} .reach`).first().waitFor();
    await this.settle();
    const [[x, y], origin] = [await this.middle(`${handle} .reach`), await this.project([0, 0, 0])];
    await this.page.mouse.move(x, y);
    await this.page.mouse.down();
    return async (vector, steps = 3) => {
      const end = await this.project(vector);
      await this.page.mouse.move(x + end[0] - origin[0], y + end[1] - origin[1], { steps });
    };
  }

  /** How many pixels of the canvas have a colour, in a frame that is drawn for the purpose. */
  pixels(isWanted) {
    return this.page.evaluate(async (source) => {
      const { stage } = await import("./main.js");
      const gl = document.querySelector("canvas").getContext("webgl2");
      const bytes = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
      await new Promise((resolve) =>
        stage.afterDraw(() =>
          resolve(gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, bytes)),
        ),
      );
      const isNear = (i) =>
        source.every(([least, most], channel) => bytes[i + channel] >= least && bytes[i + channel] <= most);
      return bytes.filter((_, i) => i % 4 === 0 && isNear(i)).length;
    }, isWanted);
  }
}

/** The least and the most red, green and blue of each colour, in any light. */
export const COLOURS = {
  orange: [
    [180, 255],
    [100, 190],
    [0, 100],
  ],
  blue: [
    [0, 110],
    [110, 190],
    [180, 255],
  ],
  red: [
    [150, 255],
    [0, 90],
    [0, 90],
  ],
  cap: [
    [235, 239],
    [217, 221],
    [171, 175],
  ],
};
