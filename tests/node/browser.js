// The site, in Chromium. scripts/test-web runs this.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { deflateSync, gzipSync, inflateSync } from "node:zlib";
import validator from "gltf-validator";
import { blocks, change, decode, desktop, folder, open, run, served, site, until } from "./site.js";

const TREE = "[tree]\ndepth = 5\n[wind]\nstrength = 1\n";
const packed = (toml) => `#scene=${deflateSync(toml).toString("base64url")}`;
const fields = (page) => new URLSearchParams(new URL(page.url()).hash.slice(1));
const linkedScene = (page) => inflateSync(Buffer.from(fields(page).get("scene"), "base64url")).toString();

const RESTORE = [286, 49];
const drafts = (page) => page.evaluate(() => Object.keys(localStorage).filter((key) => key.includes("-unsaved-")));
const isKept = (page, words) => page.evaluate((words) => JSON.stringify(localStorage).includes(words), words);
/** A headless browser's tabs are never hidden, so the page is only told that it is. */
const hide = () => {
  Object.defineProperties(document, { visibilityState: { value: "hidden" }, hidden: { value: true } });
  document.dispatchEvent(new Event("visibilitychange"));
};

function drawn(scene, size = "480x300") {
  desktop(`render ${scene} --size ${size} -o expected.png`);
  return decode(readFileSync(join(folder, "expected.png")));
}

async function savesAsTheDesktopDoes(t, page, scene) {
  const [, png] = await page.download(() => page.keyboard.press("s"));
  const error = change(decode(png), drawn(scene));
  t.diagnostic(`${scene}: ${error.toFixed(2)}`);
  assert(error < 0.8, scene);
}

test("the oak is there and moves, after a small download", async (t) => {
  const page = await open(t, "");
  await page.keyboard.press("Shift+P");
  assert(page.log.some((line) => line.includes("WebGpu")));
  const bytes = [...served.values()].reduce((sum, file) => sum + gzipSync(file).length, 0);
  t.diagnostic(`${bytes} bytes, gzipped`);
  assert(bytes < 4_500_000);
  const [grown, first] = [drawn("field-oak"), await page.pixels()];
  await until("it has grown", async () => change(await page.pixels(), grown) < 0.6 * change(first, grown));
  assert.equal(await page.title(), "field-oak - fractree");
});

// Growth is chaotic, so one other bit in any year would give a plainly different crown.
for (const [version, link, scene] of [
  [1, "#preset=field-oak", "fractree://scene#preset=field-oak"],
  [2, "#preset=field-oak&version=2", "field-oak"],
]) {
  test(`a living tree of version ${version} is the one that the desktop grows`, async (t) => {
    const page = await open(t, `${link}&time=20&paused`);
    await savesAsTheDesktopDoes(t, page, `${scene} --time 20`);
  });
}

for (const lacks of [[], ["WebGPU"]]) {
  const [name, option, restingLevel] = lacks.length ? ["WebGL2", " --quads-only", "medium"] : ["WebGPU", "", "high"];

  test(`${name} compiles every shader`, async (t) => {
    const page = await open(t, "#preset=classic&paused", { lacks });
    const count = await page.evaluate(async () =>
      (await import("./fractree.js")).checkShaders(document.createElement("canvas")),
    );
    assert.match(desktop(`doctor --shaders${option}`), new RegExp(`all ${count} variants`));
  });

  test(`${name} draws what the desktop draws`, async (t) => {
    const page = await open(t, "#preset=classic&paused&embed", { lacks });
    for (const preset of ["winter", "blueprint", "coral", "fern"]) {
      await page.goto(`${site}#preset=${preset}&time=9&paused&embed`);
      const error = await page.shows(drawn(`${preset} --time 9${option}`), 0.8);
      t.diagnostic(`${preset}: ${error.toFixed(2)}`);
    }
    // With volume, the page converges on other samples than an export takes, so only its blocks of pixels can agree.
    await page.goto(`${site}#preset=english-oak&time=9&paused&embed`);
    const expected = drawn(`english-oak --time 9 --detail ${restingLevel}${option}`);
    // Without compute shaders, a live picture also has fewer leaves than an export.
    t.diagnostic(`english-oak: ${(await page.shows(expected, lacks.length ? 3 : 2, blocks)).toFixed(2)}`);
  });

  test(`${name} saves the pictures with volume that the desktop saves`, async (t) => {
    const page = await open(t, "#preset=classic&paused", { lacks });
    for (const preset of ["english-oak", "bonsai", "savanna", "campion"]) {
      await page.goto(`${site}#preset=${preset}&time=9&paused`);
      await until("the scene is open", async () => (await page.title()).startsWith(preset));
      await savesAsTheDesktopDoes(t, page, `${preset} --time 9${option}`);
    }
  });

  test(`${name} downloads a picture and a recording`, async (t) => {
    const page = await open(t, `${packed(TREE)}&name=mine&time=2&paused`, { lacks });
    const [file, png] = await page.download(() => page.keyboard.press("s"));
    assert.equal(file, "mine-001.png");
    assert(change(decode(png), drawn(file)) < 0.5);
    const before = await page.evaluate("readbacks");
    await page.keyboard.press("Space");
    await page.keyboard.press("r");
    await page.evaluate(async () => {
      for (let frame = 0; frame < 40; frame++) await new Promise(requestAnimationFrame);
    });
    // The last frames are still on their way back from the adapter when the key is pressed.
    const frames = decode((await page.download(() => page.keyboard.press("r")))[1]);
    const frame = 480 * 300 * 3;
    assert(frames.length >= 3 * frame && change(frames.subarray(0, frame), frames.subarray(-frame)) > 0.01);
    assert.equal(frames.length / frame, await page.evaluate("readbacks") - before);
  });

  test(`${name} goes on after it has lost its device, with its undo`, async (t) => {
    const page = await open(t, "#preset=classic&time=9&paused", { lacks, tolerates: /lost/i });
    await page.keyboard.press("ArrowDown");
    await until("it has changed", () => fields(page).has("scene"));
    await page.evaluate(async () => {
      window.device?.destroy();
      const loser = document.querySelector("canvas").getContext("webgl2")?.getExtension("WEBGL_lose_context");
      loser?.loseContext();
      await new Promise((resolve) => setTimeout(resolve, 1000));
      loser?.restoreContext();
    });
    await until("it has restarted", () => page.log.some((line) => line.includes("Drawing has restarted")));
    await page.keyboard.press("Control+z");
    await until("it is undone", () => fields(page).has("preset"));
    const [, png] = await page.download(() => page.keyboard.press("s"));
    assert(change(decode(png), drawn("classic --time 9")) < 0.5);
    await page.keyboard.press("PageDown");
    const before = await page.pixels();
    await page.keyboard.press("z");
    await until("it draws", async () => change(await page.pixels(), before) > 1);
  });
}

test("a key changes the tree, and its link and a reload bring that back", async (t) => {
  const page = await open(t, "#preset=oak&time=9&paused", { permissions: ["clipboard-read", "clipboard-write"] });
  await sleep(700);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("z");
  await until("the address follows", () => fields(page).has("scene") && linkedScene(page).includes("height"));
  assert.match(linkedScene(page), /depth = 8/);
  await page.keyboard.press("Control+c");
  const copied = () => page.evaluate(() => navigator.clipboard.readText());
  await until("it is copied", copied);
  const link = await copied();
  const expected = drawn(link);
  assert(change(expected, drawn("oak --time 9")) > 5);
  await (await open(t, `${link}&embed`)).shows(expected, 0.8);
  await page.reload();
  await page.started();
  assert.match((await page.download(() => page.keyboard.press("Control+s")))[1].toString(), /depth = 8/);
});

test("the desktop's link opens, and edits outlive their address", async (t) => {
  const page = await open(t, desktop(`link classic --set tree.depth=3 --site ${site}`));
  await page.keyboard.press("ArrowUp");
  await until("they are kept", () => page.evaluate(() => JSON.stringify(localStorage).includes("depth = 4")));
  await page.goto("about:blank");
  await page.goto(`${site}#preset=classic&paused`);
  await page.started();
  await page.press(...RESTORE);
  await until("they are restored", () => fields(page).has("scene"));
  assert.match(linkedScene(page), /depth = 4/);
});

test("edits are stored when the page is hidden, and offered at every visit and in a second tab", async (t) => {
  const page = await open(t, "#preset=classic&time=9&paused");
  await page.keyboard.press("ArrowUp");
  await until("they are kept", () => isKept(page, "depth = 11"));
  await page.keyboard.press("ArrowUp");
  // The last edit is read back in the same task that hides the page, so no timer can have stored it.
  assert.match(await page.evaluate(`(${hide})(), JSON.stringify(localStorage)`), /depth = 12/);
  const visit = async (tab) => {
    await tab.goto("about:blank");
    await tab.goto(`${site}#preset=oak&paused`);
    await tab.waitForSelector("body.running", { state: "attached" });
  };
  await visit(page);
  for (let again = 0; again < 2; again++) {
    await visit(page);
    await page.press(...RESTORE);
    await until("they are restored", async () => (await page.title()) === "classic* - fractree");
  }
  const other = await page.context().newPage();
  await visit(other);
  await other.keyboard.press("ArrowDown");
  await until("both tabs have a draft", async () => (await drafts(page)).length === 2);
  assert(await isKept(page, "depth = 12"));
});

test("full storage gives up its oldest edits, and forbidden storage is said to be so", async (t) => {
  const page = await open(t, "#preset=classic&time=9&paused");
  await page.evaluate(() => {
    localStorage["fractree:old-unsaved-001.toml"] = JSON.stringify({ time: 1, text: "#".repeat(9000) });
    for (let size = 2 ** 22, key = 0; size >= 1; ) {
      try {
        localStorage[key++] = "x".repeat(size);
      } catch {
        size /= 2;
      }
    }
  });
  await page.keyboard.press("ArrowUp");
  await until("they are kept", () => isKept(page, "depth = 11"));
  assert.deepEqual(await drafts(page), ["fractree:classic-unsaved-001.toml"]);
  await page.evaluate(() => Object.defineProperty(window, "localStorage", { get: () => JSON.parse("forbidden") }));
  await page.keyboard.press("ArrowUp");
  await until("it is said", () => page.log.some((line) => line.includes("switched off")));
  await page.keyboard.press("Home");
  await until("another scene opens all the same", async () => (await page.title()).startsWith("fractal-tree"));
});

test("on a phone, it measures the refresh rate, stays clear of the keyboard, and scrolls its controls", async (t) => {
  const toml = "[life]\nage = 3\n[wind]\nstrength = 0\n";
  const page = await open(t, `${packed(toml)}&paused`, { hasTouch: true, isMobile: true, viewport: { width: 320, height: 480 } });
  assert(page.log.some((line) => line.includes("on a phone")));
  await page.tap(290, 330);
  await until("it is older", () => linkedScene(page).includes("age = 4"));
  await page.touch((step) => [[240, 430 - 18 * step]]);
  await page.tap(292, 456);
  await until("the swipe has led to Undo, and changed nothing", () => linkedScene(page) === toml);
  await page.evaluate(() => {
    // A phone that saves power leaves out every other frame.
    const request = requestAnimationFrame;
    window.requestAnimationFrame = (call) => request(() => request(call));
    Object.defineProperty(visualViewport, "height", { value: 300 });
    visualViewport.dispatchEvent(new Event("resize"));
  });
  await until("it has shrunk", async () => (await page.$eval("canvas", (canvas) => canvas.height)) === 300);
  await until("it is 30 Hz", () => page.evaluate(async () => (await import("./page.js")).refreshSeconds() === 1 / 30));
});

test("a context that never comes back gets a message", async (t) => {
  const page = await open(t, "#preset=classic&paused", { lacks: ["WebGPU"], tolerates: /lost|context/i });
  await page.evaluate(() => document.querySelector("canvas").getContext("webgl2").getExtension("WEBGL_lose_context").loseContext());
  await until("it says so", async () => (await page.innerText("#alert")).includes("has not given it back"));
});

test("typing replaces the name that Save As suggests", async (t) => {
  const page = await open(t, "#preset=classic&paused");
  await page.unfold("Control+Shift+S");
  const [name] = await page.download(() => page.keyboard.type("my tree\n", { delay: 100 }));
  assert.equal(name, "my tree.toml");
});

test("a broken link gets a message, in which text stays text", async (t) => {
  const page = await open(t, packed(TREE).slice(0, -6), { reducedMotion: "reduce" });
  const says = (words) => until(words, async () => (await page.innerText("#alert")).includes(words));
  await says("cut short");
  for (const [fragment, words] of [
    [`#scene=${"A".repeat(70_000)}`, "60000 characters"],
    [packed("#".repeat(2 ** 21)), "1 MiB"],
    [`${packed("[tree]\ndepth = '<i>'")}&name=<b>bold</b>`, "<b>bold</b>, line 2"],
  ]) {
    await page.goto(site + fragment);
    await says(words);
  }
  assert.equal(await page.locator("b, i").count(), 0);
});

test("files open by dialog, by drop and by a pasted link", async (t) => {
  const page = await open(t, "#preset=classic&paused", { permissions: ["clipboard-read", "clipboard-write"] });
  const opens = (name) => until(name, async () => (await page.title()).startsWith(name));
  desktop("render koch --size 20x20 -o picked.png");
  const chosen = page.waitForEvent("filechooser").then((chooser) => chooser.setFiles(join(folder, "picked.png")));
  // Playwright takes a moment to start listening.
  await sleep(500);
  await page.keyboard.press("Control+o");
  await chosen;
  await opens("picked");
  await page.evaluate((toml) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([toml], "bäume.toml"));
    document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, TREE);
  await opens("bäume");
  await page.evaluate((link) => navigator.clipboard.writeText(link), `${site}#preset=hilbert`);
  await page.keyboard.press("Control+v");
  await opens("hilbert");
});

test("a rule can be pasted and typed", async (t) => {
  const options = { viewport: { width: 1000, height: 600 }, permissions: ["clipboard-read", "clipboard-write"] };
  const page = await open(t, "#preset=weed&time=9&paused", options);
  const has = (rule) => until(rule, () => fields(page).has("scene") && linkedScene(page).includes(rule));
  await page.keyboard.press("p");
  await page.press(960, 235);
  await page.evaluate(() => navigator.clipboard.writeText("[+F]"));
  await page.keyboard.press("Control+v");
  await has("FF[+F]");
  await page.keyboard.type("F");
  await has("FF[+F]F");
});

test("a saved SVG, model and clip decode", async (t) => {
  const toml = `${TREE}[leaves]\nshape = "leaf"\n`;
  writeFileSync(join(folder, "tree.toml"), toml);
  const page = await open(t, `${packed(toml)}&time=1&paused`, { viewport: { width: 800, height: 600 } });
  const saved = async (...places) => {
    for (const place of places) await page.press(...place);
    return (await page.download(() => page.press(400, 495)))[1];
  };
  await page.unfold("Shift+S");
  const svg = await saved([225, 395]);
  assert(change(decode(run("rsvg-convert", [], svg)), drawn("tree.toml --time 1", "800x600")) < 1);
  const { issues, info } = await validator.validateBytes(new Uint8Array(await saved([440, 70])));
  assert(issues.numErrors === 0 && info.hasTextures && info.totalTriangleCount > 500);
  await page.press(240, 70);
  await page.press(235, 425);
  await page.keyboard.type("0.2\n", { delay: 100 });
  assert.equal(decode(await saved()).length, 6 * 960 * 720 * 3);
});

test("on a phone, eight taps make an autumn wood at sunset a wallpaper and a GIF", async (t) => {
  const phone = { hasTouch: true, viewport: { width: 360, height: 640 }, screen: { width: 360, height: 780 } };
  const young = desktop(`link field-oak --set life.age=9 --set wind.strength=0 --time 30 --site ${site}`);
  const page = await open(t, young, phone);
  const number = (key) => Number(linkedScene(page).match(new RegExp(`\n${key} = (\\S+)`))?.[1]);
  for (const place of [[310, 524], [143, 524], [318, 568]]) await page.tap(...place);
  await until("it is there", () => number("time") === 0.765 && number("elevation") < 6 && /count = 2000/.test(linkedScene(page)));
  for (const place of [[205, 430], [115, 70]]) await page.tap(...place);
  assert.equal(decode((await page.download(() => page.tap(180, 535)))[1]).length, 360 * 780 * 3);
  await page.tap(245, 70);
  assert.equal(decode((await page.download(() => page.tap(180, 535)))[1]).length % (270 * 480 * 3), 0);
});

test("on a phone, taps alone find the fractal tree, tune it, and record its sweep along the curve", async (t) => {
  const page = await open(t, "#preset=field-oak&paused", { hasTouch: true, viewport: { width: 390, height: 720 } });
  const has = (words) => until(words, () => fields(page).has("scene") && words.test(linkedScene(page)));
  await page.tap(350, 555);
  await until("it is the fractal tree", async () => (await page.title()).startsWith("fractal-tree"));
  await page.tap(240, 653);
  await has(/angle = 0, scale = 0.75/);
  await page.tap(244, 584);
  await until("a real field has the focus", async () => (await page.evaluate("document.activeElement.tagName")) === "TEXTAREA");
  await page.keyboard.insertText("0,5\n");
  await has(/angle = 0, scale = 0.5 /);
  await page.tap(112, 695);
  await page.tap(47, 633);
  await has(/\[\{ angle = -60, scale = 0.618033988749895 \}, \{ angle = 60,/);
  // The tip of the left branch is dragged down, and the right one follows.
  await sleep(2000);
  await page.touch((step) => [[123, 136 + 3 * step]]);
  await has(/angle = -(7\d\.?\d?), .*angle = \1,/);
  const [name, gif] = await page.download(() => page.tap(304, 698));
  assert.equal(name, "fractal-tree-001.gif");
  const [frames, frame] = [decode(gif), 260 * 480 * 3];
  assert.equal(frames.length, 200 * frame);
  assert(change(frames.subarray(0, frame), frames.subarray(50 * frame, 51 * frame)) > 1);
});

test("a tapped field gets a phone's keyboard, and a link can follow the clock", async (t) => {
  const phone = { hasTouch: true, viewport: { width: 360, height: 640 } };
  const page = await open(t, `${packed("[tree]\ndepth = 3\nvolume = true")}&paused&now=2026-10-20T12:00`, phone);
  const [name] = await page.download(() => page.keyboard.press("s"));
  assert.match(readFileSync(join(folder, name), "latin1"), /time = 0\.801/);
  const focused = () => page.evaluate("document.activeElement.tagName");
  await page.unfold("Shift+G");
  await page.tap(56, 126);
  await until("a real field has the focus", async () => (await focused()) === "TEXTAREA");
  await page.keyboard.insertText("kochx");
  await page.keyboard.press("Backspace");
  await sleep(1000);
  await page.tap(60, 198);
  await until("what was found opens", async () => (await page.title()).startsWith("koch"));
  await until("the keyboard has gone", async () => (await focused()) === "CANVAS");
});

test("a finger orbits and two zoom, on a canvas with all of a phone's pixels", async (t) => {
  const phone = { hasTouch: true, deviceScaleFactor: 2, viewport: { width: 240, height: 320 } };
  const page = await open(t, `${packed("[tree]\nvolume = true\ndepth = 4")}&paused`, phone);
  await page.unfold("Shift+P");
  // They start below the tree, as a finger on a limb pulls it and the buttons lie over the sky.
  const gesture = (places) => page.touch((step) => places(step).map((x) => [x, 305]));
  const number = (key) => Number(linkedScene(page).match(new RegExp(`${key} = (\\S+)`))?.[1]);
  await gesture((step) => [60 + 10 * step]);
  await until("it has turned", () => number("turn") < -20);
  await gesture((step) => [100 - step / 2, 140 + step / 2]);
  await until("it has zoomed", () => number("height") > 0);
  await sleep(2000);
  const height = number("height");
  await gesture((step) => [100 - 4 * step, 140 + 4 * step]);
  await until("it has zoomed as far as the fingers", () => Math.abs(height / number("height") - 104 / 40) < 0.5);
  assert.deepEqual(await page.$eval("canvas", ({ width, height }) => [width, height]), [480, 640]);
});

test("a finger pulls a limb, prunes, plants, builds and drags a wall, and walks", async (t) => {
  const toml = "[life]\nage = 9\n[leaves]\nshape = 'leaf'\n[style]\nground = 'green'\n[camera]\ntilt = 15\n";
  const page = await open(t, `${packed(toml)}&paused`, { hasTouch: true, viewport: { width: 640, height: 624 } });
  const has = (words) => until(words, () => fields(page).has("scene") && words.test(linkedScene(page)));
  const { tap } = page;
  const take = async (tool) => {
    const x = 40 + 108 * ["pull", "prune", "plant", "wall", "walk"].indexOf(tool);
    // The button is grey, and green once it is chosen.
    const color = async () => [...(await page.pixels()).subarray(3 * (640 * 588 + x)).subarray(0, 3)];
    await until(`${tool} is taken`, async () => {
      const [red, green] = await color();
      if (green < red + 25) await tap(x, 598);
      return green >= red + 25;
    });
  };
  const undo = async () => {
    await page.keyboard.press("Control+z");
    await until("it is undone", () => linkedScene(page) === toml);
    await sleep(2000);
  };
  const rest = await page.converged();
  const isBent = async () => change(await page.pixels(), rest) > 3;
  await page.touch((step) => [[320 + 25 * step, 200]], 8, () => until("it bends", isBent));
  await until("it springs back", async () => change(await page.pixels(), rest) < 0.3);
  await take("prune");
  await tap(320, 200);
  await has(/cuts = .*year = 9, at/);
  await undo();
  await page.touch((step) => [[220 + 28 * step, 180]]);
  await has(/above = \d+/);
  await undo();
  await take("plant");
  await tap(100, 330);
  await has(/neighbours = .*at = \[-\d+/);
  await undo();
  await take("wall");
  await tap(120, 320);
  await has(/walls = /);
  const corner = () => Number(linkedScene(page).match(/from = \[(-?\d+)/)[1]);
  const built = corner();
  await sleep(2000);
  await page.touch((step) => [[120 - 6 * step, 300]]);
  await until("it has moved", () => corner() < built - 10);
  await take("pull");
  await take("walk");
  await has(/eye = \[0, 170, /);
  await tap(150, 330);
  await has(/eye = \[-\d+/);
});

test("it rests with reduced motion, and in a hidden tab", async (t) => {
  const page = await open(t, `${packed(TREE)}`, { reducedMotion: "reduce" });
  await page.evaluate(() => {
    const { submit } = GPUQueue.prototype;
    window.submissions = 0;
    GPUQueue.prototype.submit = function (commands) {
      window.submissions++;
      submit.call(this, commands);
    };
  });
  const isDrawing = async () => {
    const before = await page.evaluate("submissions");
    await sleep(1000);
    return (await page.evaluate("submissions")) > before;
  };
  await until("it rests", async () => !(await isDrawing()));
  await page.keyboard.press("Space");
  await until("it plays", isDrawing);
  await page.evaluate(hide);
  await until("it rests again", async () => !(await isDrawing()));
});

test("with nothing to draw on, it shows a clip and says what is needed", async (t) => {
  const page = await open(t, "", { lacks: ["WebGPU", "WebGL2"] });
  assert.match(await page.innerText("#alert"), /WebGPU or WebGL2/);
  const first = await page.pixels();
  await until("the clip plays", async () => served.has("clip.webp") && change(first, await page.pixels()) > 1);
});
