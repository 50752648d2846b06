// All that touches the document. src/platform/browser/page.rs imports it.

/** @typedef {{ kind: "file" | "link" | "paste" | "typed", text: string, bytes?: Uint8Array }} Arrival */

/** One byte more than the program reads of a file. */
const MOST_BYTES = 16 * 2 ** 20 + 1;
const PREFIX = "fractree:";
/** The browser keeps these keys, and with Ctrl or Cmd, all but the program's own. */
const BROWSER_KEYS = /^(F5|F6|F11|F12)$/;
const OWN_SHORTCUTS = /^([acosxyz]|Arrow.*|Backspace|Delete|Home|End|Control|Meta|Shift|Alt)$/i;

/** @type {Arrival[]} */
const arrivals = [];
/** What the program last had for the address. @type {string | undefined} */
let lastFragment;

/** Whether WebGL's context has been lost since `untilDrawable`, and whether it still is. */
const context = { wasLost: false, isLost: false };

/** A visible tab waits so long for a lost context. */
const CONTEXT_PATIENCE_MS = 10_000;

/** The refresh period is measured from so many animation frames, after the program has drawn nothing for so long. */
const MEASURED_FRAMES = 8;
const RESTING_MS = 500;
const COMMON_HERTZ = [30, 50, 60, 75, 90, 120, 144, 165, 240];
/** @type {{ seconds: number | undefined, drawnFrames: number, timer: number }} */
const refresh = { seconds: undefined, drawnFrames: 0, timer: 0 };

/** The hidden field starts with this, so that there is something for Backspace to take. */
const PADDING = " ".repeat(64);
/** Whether the program has a field open, whether a finger was the last pointer, and what the hidden field held. */
const keyboard = { isWanted: false, isTouch: false, text: PADDING };

/** @param {string} selector @returns {HTMLElement} */
function element(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** @returns {HTMLElement} */
export function canvas() {
  return element("canvas");
}

/** @returns {string} */
export function address() {
  return location.href;
}

/** An address stays as it was typed until something changes. @param {string} fragment */
export function setAddress(fragment) {
  if (lastFragment !== undefined && lastFragment !== fragment) {
    history.replaceState(null, "", location.pathname + location.search + fragment);
  }
  lastFragment = fragment;
}

/** @param {string} title */
export function setTitle(title) {
  document.title = title;
}

/** @returns {boolean} */
export function prefersStillness() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** @returns {boolean} */
export function isApple() {
  return /Mac|iPhone|iPad/.test(navigator.userAgent);
}

/** Whether it is a phone or a tablet: its main pointer is a finger. @returns {boolean} */
export function isHandheld() {
  return matchMedia("(pointer: coarse)").matches;
}

/** The display's refresh period, once it has been measured. @returns {number | undefined} */
export function refreshSeconds() {
  return refresh.seconds;
}

/** Times animation frames. It gives up if the program draws meanwhile, as a slow frame would pass for a slow display. */
async function measureRefresh() {
  const { drawnFrames } = refresh;
  /** @type {number[]} */
  const times = [];
  while (times.length <= MEASURED_FRAMES) {
    times.push(await new Promise(requestAnimationFrame));
    if (refresh.drawnFrames !== drawnFrames) return;
  }
  const intervals = times.slice(1).map((time, index) => time - times[index]);
  // Other work only ever lengthens an interval, so the shorter half is the display's own.
  const shorter = intervals.sort((a, b) => a - b).slice(1, MEASURED_FRAMES / 2 + 1);
  const seconds = shorter.reduce((sum, interval) => sum + interval) / shorter.length / 1000;
  // Timestamps are coarse, so a period near that of a common display is taken for it.
  const hertz = COMMON_HERTZ.find((hertz) => Math.abs(hertz * seconds - 1) < 0.08);
  refresh.seconds = hertz ? 1 / hertz : Math.min(seconds, 1 / COMMON_HERTZ[0]);
}

/** In pixels, the way up that the page is. iOS always gives it upright. @returns {Uint32Array} */
export function screenSize() {
  const sides = [screen.width, screen.height].map((side) => Math.round(side * devicePixelRatio));
  const isTurned = keyboard.isTouch && innerWidth > innerHeight && screen.width < screen.height;
  return Uint32Array.from(isTurned ? sides.reverse() : sides);
}

/** @returns {HTMLTextAreaElement} */
function hiddenField() {
  return /** @type {HTMLTextAreaElement} */ (element("textarea"));
}

/** @returns {boolean} */
export function isTyping() {
  return document.activeElement === hiddenField();
}

/** A phone shows its keyboard only for a real field, and iOS only if that takes the focus during a touch. */
function openKeyboard() {
  if (!keyboard.isWanted || !keyboard.isTouch || isTyping()) return;
  hiddenField().value = keyboard.text = PADDING;
  hiddenField().focus({ preventScroll: true });
  hiddenField().setSelectionRange(PADDING.length, PADDING.length);
}

/** @param {boolean} isWanted */
export function wantKeyboard(isWanted) {
  const isNew = isWanted && !keyboard.isWanted;
  keyboard.isWanted = isWanted;
  if (isNew) openKeyboard();
  else if (!isWanted && isTyping()) canvas().focus();
}

/** Keeps the canvas clear of a phone's keyboard. Safari leaves the page at its size, and shrinks only the visual viewport. */
function fitToVisualViewport() {
  if (!visualViewport) return;
  const height = Math.round(visualViewport.height * visualViewport.scale);
  const isCovered = height < innerHeight - 1;
  canvas().style.height = isCovered ? `${height}px` : "";
  canvas().style.top = isCovered ? `${visualViewport.offsetTop}px` : "";
}

/** A phone's keyboard rewrites whole words, so what has changed is erased and typed again. */
function takeTyping() {
  const [before, after] = [keyboard.text, hiddenField().value].map((text) => Array.from(text));
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  arrivals.push({ kind: "typed", text: "\b".repeat(before.length - same) + after.slice(same).join("") });
  if (after.length === 0) hiddenField().value = PADDING;
  keyboard.text = hiddenField().value;
}

/** A frame has been drawn. A page in a frame leaves the focus to the one round it. */
export function reveal() {
  refresh.drawnFrames++;
  clearTimeout(refresh.timer);
  refresh.timer = setTimeout(measureRefresh, RESTING_MS);
  if (document.body.className === "") {
    document.body.className = "running";
    if (window.parent === window) canvas().focus();
  }
}

/** @returns {boolean} */
export function hasLostContext() {
  return context.wasLost;
}

/** Waits until the tab is seen, and has its context back. Returns whether it has. @returns {Promise<boolean>} */
export async function untilDrawable() {
  for (let lastHidden = Date.now(); context.isLost || document.hidden; ) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    if (document.hidden) lastHidden = Date.now();
    if (Date.now() - lastHidden > CONTEXT_PATIENCE_MS) return false;
  }
  context.wasLost = false;
  return true;
}

/** An empty text takes the last one away. @param {string} text */
export function alert(text) {
  element("#alert span").textContent = text;
  element("#alert").hidden = text === "";
}

/** @param {string} cause */
export function fail(cause) {
  document.body.className = "stopped";
  alert(`fractree has stopped: ${cause}\nReload the page to go on. Your edits are kept.`);
  console.error(cause);
}

/** @param {string} cause */
export function showClip(cause) {
  document.body.className = "stopped";
  if (!prefersStillness()) element("img").setAttribute("src", "clip.webp");
  alert(
    "This is a recording. To grow trees of your own, fractree needs a recent browser with WebGPU or WebGL2, " +
      "and graphics acceleration switched on.",
  );
  log(cause);
}

/** @param {string} text */
export function log(text) {
  console.info(text);
}

/** Where the clipboard is refused, the text is shown to be copied by hand. @param {string} text */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    prompt("Copy this:", text);
  }
}

/** @param {File | undefined} file */
async function take(file) {
  if (!file) return;
  try {
    const bytes = new Uint8Array(await file.slice(0, MOST_BYTES).arrayBuffer());
    arrivals.push({ kind: "file", text: file.name, bytes });
  } catch (error) {
    alert(`cannot read ${file.name}: ${error}`);
  }
}

/** The input stays in the document, or iOS Safari may collect it before its change event. */
export function pick() {
  const input = /** @type {HTMLInputElement} */ (element("input"));
  input.value = "";
  input.onchange = () => take(input.files?.[0]);
  input.click();
}

/** @param {string} name @param {Uint8Array<ArrayBuffer>} bytes */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Lets the page have a turn. A hidden tab's timers are too slow for an export. @returns {Promise<unknown>} */
export function breathe() {
  return new Promise((resolve) => {
    if (document.hidden) {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resolve;
      port2.postMessage(null);
    } else {
      setTimeout(resolve);
    }
  });
}

/** Storage may be switched off. @param {string} name @returns {{ time: number, text: string } | null} */
function entry(name) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + name) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} name @returns {string | undefined} */
export function stored(name) {
  return entry(name)?.text;
}

/** The newest first. @returns {string[]} */
export function storedNames() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    const names = keys.map((key) => key.slice(PREFIX.length));
    return names.sort((a, b) => (entry(b)?.time ?? 0) - (entry(a)?.time ?? 0));
  } catch {
    return [];
  }
}

/** @param {string} name @param {string | undefined} text @returns {boolean} */
export function store(name, text) {
  try {
    if (text === undefined) localStorage.removeItem(PREFIX + name);
    else localStorage.setItem(PREFIX + name, JSON.stringify({ time: Date.now(), text }));
    return true;
  } catch {
    return false;
  }
}

/** @returns {Arrival | undefined} */
export function takeArrival() {
  return arrivals.shift();
}

element("#alert button").addEventListener("click", () => {
  alert("");
  canvas().focus();
});
measureRefresh();
visualViewport?.addEventListener("resize", fitToVisualViewport);
visualViewport?.addEventListener("scroll", fitToVisualViewport);
hiddenField().addEventListener("input", takeTyping);
addEventListener("pointerdown", ({ pointerType }) => (keyboard.isTouch = pointerType !== "mouse"), { capture: true });
canvas().addEventListener("touchend", openKeyboard);
canvas().addEventListener("webglcontextlost", (event) => {
  // Otherwise the browser never restores it.
  event.preventDefault();
  Object.assign(context, { wasLost: true, isLost: true });
});
canvas().addEventListener("webglcontextrestored", () => (context.isLost = false));
addEventListener("hashchange", ({ newURL }) => {
  if (new URL(newURL).hash) arrivals.push({ kind: "link", text: newURL });
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  take(event.dataTransfer?.files[0]);
});
addEventListener("paste", ({ clipboardData }) => {
  if (isTyping()) return;
  const text = clipboardData?.getData("text");
  if (text) arrivals.push({ kind: "paste", text });
  else take(clipboardData?.files[0]);
});
addEventListener(
  "keydown",
  (event) => {
    // AltGr, which types brackets on many keyboards, counts as Ctrl and Alt.
    const isShortcut = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (BROWSER_KEYS.test(event.key) || (isShortcut && !OWN_SHORTCUTS.test(event.key))) event.stopPropagation();
  },
  { capture: true },
);
