// The page's side of the viewer: it passes input to the worker, and does what only a page can.
// Text from the worker may come from a stranger's link, so it never becomes markup.
"use strict";

const ASSETS = ["sinuate.wasm.gz", "worker.js"];
const NO_WEBGPU =
  "This browser offers no WebGPU here, so the processor draws, which is slower. Chrome and Edge 113, " +
  "Firefox 141 and Safari 26 have it on most systems, for pages from https, localhost or a file.";

/** The page as it was loaded, from which "Save as page" starts. */
const template = document.documentElement.cloneNode(true);
const link = location.hash || (document.documentElement.dataset.link ?? "");
const storageKey = `sinuate ${location.pathname}`;
/** @type {Worker} */
let worker;
let busyTimer = 0;
let hasEdits = false;
let areEditsKept = true;

/** @param {string} selector */
function element(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** @param {ToWorker} message @param {Transferable[]} transfer */
function send(message, transfer = []) {
  worker.postMessage(message, transfer);
}

/** @param {string} text */
function notify(text) {
  Object.assign(element("#notice"), { textContent: text, hidden: false });
}

/** A saved page holds its files, and a site has them beside it. @param {string} name */
async function asset(name) {
  const held = document.getElementById(name)?.textContent;
  if (held) return new Blob([Uint8Array.from(atob(held), (it) => it.charCodeAt(0))]);
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} could not be loaded: status ${response.status}`);
  return response.blob();
}

/** Some hosts have the browser unpack it on the way. @param {Blob} blob */
async function unpacked(blob) {
  const isPacked = new Uint8Array(await blob.slice(0, 1).arrayBuffer())[0] === 0x1f;
  return new Response(isPacked ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob).arrayBuffer();
}

/** @param {string} name @param {BlobPart} content */
function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Blob} blob @returns {Promise<string>} */
function base64(blob) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^.*,/, ""));
    reader.readAsDataURL(blob);
  });
}

/** @param {string} name @param {string} fragment */
async function savePage(name, fragment) {
  const page = /** @type {HTMLElement} */ (template.cloneNode(true));
  page.dataset.link = fragment;
  const own = /** @type {HTMLScriptElement} */ (page.querySelector("script[id='page.js']"));
  if (own.hasAttribute("src")) {
    own.removeAttribute("src");
    own.textContent = await (await fetch("page.js")).text();
    for (const id of ASSETS) {
      own.before(Object.assign(document.createElement("script"), { id, type: "text/plain", textContent: await base64(await asset(id)) }));
    }
  }
  download(name.replace(/\.\w+$/, "") + ".html", "<!doctype html>\n" + page.outerHTML);
}

/** The edits of this tab, if they were made to the link that it has now. */
function keptEdits() {
  try {
    const [origin, edits] = JSON.parse(sessionStorage.getItem(storageKey) ?? "[]");
    return origin === link ? String(edits) : undefined;
  } catch {
    return undefined;
  }
}

/** @param {string} edits */
function keep(edits) {
  try {
    sessionStorage.removeItem(storageKey);
    if (edits) sessionStorage.setItem(storageKey, JSON.stringify([link, edits]));
    areEditsKept = true;
  } catch {
    areEditsKept = false;
    notify("This browser cannot keep your edits over a reload. Save them with Ctrl+S.");
  }
  hasEdits = edits !== "";
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    prompt("The browser would not copy this, so please do:", text);
  }
}

/** @type {Record<string, (text: string, bytes?: Uint8Array<ArrayBuffer>) => unknown>} */
const replies = {
  busy() {
    busyTimer = setTimeout(() => (element("#busy").hidden = false), 600);
  },
  progress: (fraction) => element("progress").setAttribute("value", fraction),
  drawn(state) {
    clearTimeout(busyTimer);
    element("#busy").hidden = true;
    // Before the first picture, stopping would only start the same work again.
    document.querySelector("#stop")?.removeAttribute("hidden");
    element("progress").removeAttribute("value");
    document.body.dataset.state = state || "drawing";
  },
  cursor: (cursor) => (element("canvas").style.cursor = cursor),
  typing: (isWanted) => (isWanted ? element("#keys").focus() : element("#keys").blur()),
  title: (title) => (document.title = title),
  pick: () => element("#picker").click(),
  download: (name, bytes) => download(name, bytes ?? ""),
  page(json) {
    const [name, fragment] = JSON.parse(json);
    return savePage(name, fragment);
  },
  copy,
  keep,
  notice: notify,
  software: () => notify(NO_WEBGPU),
  failed(cause) {
    replies.drawn("failed");
    notify(`The viewer has stopped. Reload the page: your edits are kept. The cause: ${cause}`);
    worker.terminate();
  },
  async report(text) {
    // The module is not told the make of its device.
    const { gpu } = /** @type {{gpu?: {requestAdapter(options: object): Promise<{info: Record<string, string>} | null>}}} */ (navigator);
    const info = (await gpu?.requestAdapter({ powerPreference: "high-performance" }))?.info;
    const report = `${navigator.userAgent}\n${info ? `${info.vendor} ${info.architecture} ${info.description}` : NO_WEBGPU}\n${text}`;
    element("#report").textContent = report;
    Object.assign(element("#copy"), { hidden: false, onclick: () => copy(report) });
    replies.drawn("at rest");
  },
};

/** @param {Event & Partial<Pick<MouseEvent, "shiftKey" | "ctrlKey" | "metaKey" | "altKey">>} cause @param {Input[]} events */
function input(cause, ...events) {
  const held = { shift: cause.shiftKey, command: cause.ctrlKey || cause.metaKey, alt: cause.altKey };
  document.body.dataset.state = "drawing";
  send({ kind: "input", events: events.map((it) => ({ ...held, ...it })) });
}

/** One finger is the mouse. Two pinch, and pan as its right button does. @param {HTMLCanvasElement} canvas */
function followPointers(canvas) {
  /** @type {Map<number, {x: number, y: number}>} */
  const fingers = new Map();
  const middle = () => {
    const [a, b = a] = fingers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  /** @param {PointerEvent} event */
  const place = (event) => ({ x: event.offsetX, y: event.offsetY });
  /** @param {PointerEvent} event @param {() => void} change */
  const regrip = (event, change) => {
    if (fingers.size > 0) input(event, { kind: "release", ...middle(), button: fingers.size > 1 ? 2 : 0 }, { kind: "leave" });
    change();
    if (fingers.size > 0) input(event, { kind: "move", ...middle() }, { kind: "press", ...middle(), button: fingers.size > 1 ? 2 : 0 });
  };
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    if (event.pointerType === "touch") regrip(event, () => fingers.set(event.pointerId, place(event)));
    else input(event, { kind: "press", ...place(event), button: event.button });
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (event.pointerType === "touch") regrip(event, () => fingers.delete(event.pointerId));
    else input(event, { kind: "release", ...place(event), button: Math.max(event.button, 0) });
  };
  canvas.onpointermove = (event) => {
    if (!fingers.has(event.pointerId)) return input(event, { kind: "move", ...place(event) });
    const before = middle().spread;
    fingers.set(event.pointerId, place(event));
    if (before > 0 && middle().spread > 0) input(event, { kind: "zoom", x: middle().spread / before });
    input(event, { kind: "move", ...middle() });
  };
  canvas.onpointerleave = (event) => fingers.size === 0 && input(event, { kind: "leave" });
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onwheel = (event) => {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 40;
    input(event, { kind: "wheel", x: -unit * event.deltaX, y: -unit * event.deltaY });
  };
}

function followKeys() {
  document.onkeydown = (event) => {
    const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
    // The browser keeps its own keys for reloading, zooming and the clipboard.
    const isOurs = isCommand ? /^[adekopsz]$/i.test(event.key) : !/^F([2-9]|1\d)$/.test(event.key);
    if (!isOurs || event.isComposing || event.key === "Unidentified") return;
    event.preventDefault();
    input(event, { kind: "keydown", text: event.key });
    if (!isCommand && [...event.key].length === 1) input(event, { kind: "text", text: event.key });
  };
  document.onkeyup = (event) => input(event, { kind: "keyup", text: event.key });
  // A phone's keyboard and an input method send text without keys.
  const field = /** @type {HTMLInputElement} */ (element("#keys"));
  /** @param {Event} event */
  const takeText = (event) => {
    if (event instanceof InputEvent && event.isComposing) return;
    input(event, { kind: "text", text: field.value });
    field.value = "";
  };
  field.oninput = takeText;
  field.addEventListener("compositionend", takeText);
  document.onpaste = (event) => {
    event.preventDefault();
    input(event, { kind: "paste", text: event.clipboardData?.getData("text") });
  };
  document.oncopy = document.oncut = (event) => input(event, { kind: event.type });
}

function followFiles() {
  /** @param {FileList | null | undefined} files */
  const open = (files) => files?.length && send({ kind: "open", files: [...files] });
  const picker = /** @type {HTMLInputElement} */ (element("#picker"));
  picker.onchange = () => {
    open(picker.files);
    picker.value = "";
  };
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    open(event.dataTransfer?.files);
  };
  onhashchange = () => location.reload();
  // Edits outlive a reload, but not their tab.
  onbeforeunload = (event) => void (hasEdits && event.preventDefault());
}

async function start() {
  const [packed, script] = await Promise.all(ASSETS.map(asset));
  const module = await unpacked(packed);
  worker = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  /** @param {MessageEvent<ToPage>} event */
  worker.onmessage = async ({ data }) => {
    try {
      await replies[data.kind](data.text, data.bytes);
    } catch (error) {
      notify(String(error));
    }
  };
  worker.onerror = (event) => replies.failed(event.message);
  const canvas = document.querySelector("canvas");
  if (!canvas) return send({ kind: "report", module }, [module]);

  const measure = () => {
    // Beyond 2, more pixels cost much and show little.
    const scale = Math.min(devicePixelRatio, 2);
    return { width: Math.round(canvas.clientWidth * scale), height: Math.round(canvas.clientHeight * scale), scale };
  };
  const offscreen = canvas.transferControlToOffscreen();
  const site = location.href.split("#")[0];
  send({ kind: "start", module, canvas: offscreen, size: measure(), site, link, kept: keptEdits() }, [module, offscreen]);
  new ResizeObserver(() => send({ kind: "resize", size: measure() })).observe(canvas);
  element("#notice").onclick = () => (element("#notice").hidden = true);
  followPointers(canvas);
  followKeys();
  followFiles();
  // A worker that is at work hears no message, so only a reload can stop it.
  element("#stop").onclick = () => {
    onbeforeunload = areEditsKept ? null : onbeforeunload;
    location.reload();
  };
}

start().catch((error) => {
  replies.drawn("failed");
  notify(`The viewer cannot start: ${error}`);
});
