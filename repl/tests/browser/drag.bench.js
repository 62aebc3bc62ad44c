// How long a pointer move takes to reach the screen while a face is dragged, and how much is sent for it.
//
//     PUSHPULL=target/release/pushpull npm --prefix repl run bench [-- PART X Y Z]
//
// By default the part is a plate of 150 faces, and the face is the top that has all of its holes.

import { copyFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import { Session, part } from "./session.js";

const TARGET_MS = 50;
const MOVES = 120;
/** The hand goes to and fro between these distances from where it took hold, in pixels, by this many at a time. */
const [NEAR, FAR, STRIDE] = [6, 30, 1.01];
const PLATE = `load "block.step"
drill diameter 1.5mm at (3, 2.5, 20)
copy holes by (3, 0, 0) times 11
copy holes by (0, 2.25, 0) times 11
`;

const [path, ...point] = process.argv.slice(2);
const session = new Session();
try {
  session.write("block.step", part("block.step"));
  if (path) copyFileSync(resolve(process.env.INIT_CWD ?? ".", path), `${session.folder}/part${extname(path)}`);
  session.write("edit.pp", path ? `load "part${extname(path)}"\n` : PLATE);
  const page = await session.open("view", "edit.pp", "--edit");
  await session.pick(path ? point.map(Number) : [38.5, 15, 20], /./);
  await session.grab();
  const [[x, y], foot] = [await session.middle(".handle .reach"), await session.middle(".handle .shaft")];
  const along = [x - foot[0], y - foot[1]].map((part) => part / Math.hypot(x - foot[0], y - foot[1]));
  // With Alt there is no snapping, so every move is a new solid.
  await page.keyboard.down("Alt");
  for (let move = 0; move < MOVES; move++) {
    const pixels = NEAR + Math.abs(((move * STRIDE) % (2 * (FAR - NEAR))) - (FAR - NEAR));
    await page.evaluate(() => {
      window.frame = new Promise((done) => {
        new PerformanceObserver((_, observer) => done(observer.disconnect())).observe({ type: "measure" });
        setTimeout(done, 2000);
      });
    });
    await page.mouse.move(x + along[0] * pixels, y + along[1] * pixels);
    await page.evaluate(() => window.frame);
  }
  const { frames, drafts, whole } = await page.evaluate(() => {
    const requests = performance.getEntriesByType("resource").map((it) => it.toJSON());
    return {
      frames: performance.getEntriesByName("pointer to frame").map(({ duration }) => duration),
      drafts: requests.filter(({ name }) => name.includes("/drag?") && !name.includes("ahead")),
      whole: Math.max(...requests.filter(({ name }) => name.includes("/scene?")).map((it) => it.encodedBodySize)),
    };
  });
  const at = (share, values) => values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];
  const [waits, sizes] = [
    drafts.map((it) => it.responseStart - it.requestStart),
    drafts.map((it) => it.encodedBodySize),
  ];
  console.log(await page.locator("#totals").textContent(), "|", await page.locator(".draft code").textContent());
  console.log(
    `pointer to frame: ${at(0.5, frames).toFixed(1)} ms at the median and ${at(0.95, frames).toFixed(1)} at 95%, over ${frames.length} frames`,
  );
  console.log(
    `of which the server: ${at(0.5, waits).toFixed(1)} ms, for ${at(0.5, sizes)} bytes of a scene of ${whole}`,
  );
  process.exitCode = Number(!(frames.length > MOVES / 2 && at(0.5, frames) <= TARGET_MS));
} finally {
  await session.close();
}
