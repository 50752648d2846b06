// Serves the built site, and opens it in Chromium.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { basename, extname, join } from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const { SITE, PROGRAM, CHROMIUM } = process.env;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };
// Without the last three, the canvas stays blank.
const WEBGPU = "--enable-unsafe-webgpu --enable-features=Vulkan --use-vulkan=swiftshader --use-angle=swiftshader";
const QUIET = "--disable-background-networking --disable-component-update --disable-sync --no-first-run --disable-quic";
const PATIENCE = Number(process.env.PATIENCE ?? 180) * 1000;

/** The bytes of each file that has been served. */
export const served = new Map();
const server = createServer(({ url }, response) => {
  const name = basename(url) || "index.html";
  try {
    served.set(name, readFileSync(join(SITE, name)));
    response.writeHead(200, { "content-type": TYPES[extname(name)] ?? "" }).end(served.get(name));
  } catch {
    response.writeHead(404).end();
  }
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
export const site = `http://127.0.0.1:${server.address().port}/`;
export const folder = mkdtempSync(join(tmpdir(), "fractree-"));
const browser = await chromium.launch({
  executablePath: CHROMIUM,
  args: `${WEBGPU} ${QUIET}`.split(" "),
  chromiumSandbox: process.getuid() !== 0,
});
after(async () => {
  await browser.close();
  server.close();
  rmSync(folder, { recursive: true });
});

export const run = (program, args, input) => execFileSync(program, args, { cwd: folder, input, maxBuffer: 2 ** 28 });
export const desktop = (line) => run(PROGRAM, line.split(" ")).toString().trim();
/** Every frame as RGB, by ffmpeg. */
export function decode(bytes) {
  writeFileSync(join(folder, "encoded"), bytes);
  return run("ffmpeg", "-v error -i encoded -fps_mode passthrough -f rawvideo -pix_fmt rgb24 -".split(" "));
}

/** The mean difference, in levels of 255. */
export function change(one, other) {
  assert.equal(one.length, other.length);
  return one.reduce((sum, byte, index) => sum + Math.abs(byte - other[index]), 0) / one.length;
}

const [WIDTH, HEIGHT, BLOCK] = [480, 300, 6];

/** The mean colour of each block of a picture of the usual size. */
export function blocks(pixels) {
  const means = new Float64Array(pixels.length / BLOCK ** 2);
  pixels.forEach((byte, index) => {
    const pixel = Math.floor(index / 3);
    const [column, row] = [pixel % WIDTH, pixel / WIDTH].map((place) => Math.floor(place / BLOCK));
    means[3 * ((row * WIDTH) / BLOCK + column) + (index % 3)] += byte / BLOCK ** 2;
  });
  return means;
}

export async function until(what, isDone) {
  for (const end = Date.now() + PATIENCE; !(await isDone()); await sleep(150)) {
    assert(Date.now() < end, `waited in vain until ${what}`);
  }
}

/** A page that is closed with its test, and must by then have had no error and asked no other host. */
export async function open(test, address, { lacks = [], tolerates = /$^/, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: WIDTH, height: HEIGHT }, ...options });
  context.setDefaultTimeout(PATIENCE);
  await context.addInitScript((lacks) => {
    // Tests can count the pictures that are read back, and take the device away.
    const watch = (type, name, see) => {
      const method = type.prototype[name];
      type.prototype[name] = function (...parts) {
        see(this);
        return method.apply(this, parts);
      };
    };
    window.readbacks = 0;
    window.encoders = 0;
    watch(WebGL2RenderingContext, "readPixels", () => window.readbacks++);
    if (window.GPUDevice) {
      watch(GPUCommandEncoder, "copyTextureToBuffer", () => window.readbacks++);
      watch(GPUDevice, "createCommandEncoder", (device) => (window.device = device));
      watch(GPUCommandEncoder, "finish", () => window.encoders++);
    }
    if (lacks.includes("WebGPU")) delete Navigator.prototype.gpu;
    if (lacks.includes("WebGL2")) HTMLCanvasElement.prototype.getContext = () => null;
  }, lacks);
  const page = await context.newPage();
  const faults = [];
  page.log = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => {
    // Chromium reports what is wrong with a shader as a warning. Its advice on speed is no fault.
    const isFault = ["error", "warning"].includes(message.type()) && !/performance/i.test(message.text());
    (isFault && !tolerates.test(message.text()) ? faults : page.log).push(message.text());
  });
  page.on("request", (request) => request.url().includes(site) || faults.push(request.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  page.started = () => page.waitForSelector("body.running, body.stopped", { state: "attached" });
  page.pixels = async () => decode(await page.screenshot());
  page.shows = async (expected, tolerance, reduce = (pixels) => pixels) => {
    let [last, same] = [Infinity, 0];
    await until("the picture is right, or has come to rest", async () => {
      const now = change(reduce(await page.pixels()), reduce(expected));
      [last, same] = [now, now === last ? same + 1 : 0];
      return last < tolerance || same > 15;
    });
    assert(last < tolerance, `${page.url()} is off by ${last}`);
    return last;
  };
  /** The pixels, once WebGPU has drawn all that it was given and has then had nothing more to draw for a while. */
  page.converged = async () => {
    await until("it has stopped drawing", async () => {
      const before = await page.evaluate("encoders");
      await page.evaluate(() => window.device?.queue.onSubmittedWorkDone());
      await sleep(3000);
      return before > 0 && before === (await page.evaluate("encoders"));
    });
    return page.pixels();
  };
  /** The name and the bytes of what `act` downloads. */
  page.download = async (act) => {
    const [download] = await Promise.all([page.waitForEvent("download"), act()]);
    await download.saveAs(join(folder, download.suggestedFilename()));
    return [download.suggestedFilename(), readFileSync(await download.path())];
  };
  /** egui reads the pointer once a frame. */
  page.press = async (x, y) => {
    for (const step of [() => page.mouse.move(x, y), () => page.mouse.down(), () => page.mouse.up()]) {
      await step();
      await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    }
    await sleep(300);
  };
  /** Presses a key that changes the layout, and waits until that has been drawn. */
  page.unfold = async (key) => {
    const before = await page.pixels();
    await page.keyboard.press(key);
    await until(`${key} shows`, async () => change(await page.pixels(), before) > 8);
    await sleep(1500);
  };
  /** Fingers go down at `places(0)`, and move on step by step. They are lifted once `hold` is done. */
  page.touch = async (places, steps = 8, hold = () => {}) => {
    page.session ??= await context.newCDPSession(page);
    for (let step = 0; step <= steps; step++) {
      const touchPoints = places(step).map(([x, y], id) => ({ x, y, id }));
      await page.session.send("Input.dispatchTouchEvent", { type: step ? "touchMove" : "touchStart", touchPoints });
      await sleep(100);
    }
    await hold();
    await page.session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await sleep(500);
  };
  page.tap = (x, y) => page.touch(() => [[x, y]], 0);
  await page.goto(address.startsWith("http") ? address : site + address);
  await page.started();
  return page;
}
