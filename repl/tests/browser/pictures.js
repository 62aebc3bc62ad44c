// Makes the manual's pictures of the view: `npm --prefix repl run pictures`.

import { join } from "node:path";
import { Session, part, root } from "./session.js";

const session = new Session();
const save = (name) => session.page.screenshot({ path: join(root, "docs/images", name) });
try {
  session.write("bracket.step", part("bracket.step"));
  session.write(
    "sturdier.pp",
    'load "bracket.step"\n\nresize holes where diameter == 5mm to diameter 6.6mm\n\nsave "sturdier.step"\n',
  );
  let page = await session.open("view", "sturdier.pp", "--edit");
  await page.setViewportSize({ width: 1400, height: 720 });
  await session.shows("#amount", "6.6 mm");
  await session.pick([58, 0, 6], "plane z = 6");
  await (
    await session.grab()
  )([0, 0, 7]);
  await session.shows(".draft", "7mm");
  await save("drag.png");

  session.write("plate.step", part("plate.step"));
  session.write(
    "notch.pp",
    'load "plate.step"\n\nlet bore = holes where diameter == 8mm\ntranslate bore by 32mm along +x\n',
  );
  page = await session.open("view", "notch.pp");
  await page.setViewportSize({ width: 1400, height: 720 });
  await session.shows("#amount", "32 mm");
  await page.locator("#slider").fill("0.875");
  await session.shows("#amount", "28 mm");
  await session.pick([20, 0, 5], "plane y = 0");
  await save("view.png");
} finally {
  await session.close();
}
