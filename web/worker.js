// Runs the viewer, away from the page's thread. `scripts/web` puts the module's bindings before this.
"use strict";

/** @type {OffscreenCanvas} */
let surface;
/** @type {Size} */
let size;
/** @type {Input[]} */
const waitingInput = [];
/** @type {File[][]} */
const waitingFiles = [];
/** Ends the wait for the next frame. */
let wake = () => {};
let isFrameWanted = true;
let lastProgress = 0;

/** What the module calls. */
const host = {
  /** @param {string} kind @param {string} text */
  tell(kind, text) {
    postMessage({ kind, text });
  },
  /** @param {string} name @param {Uint8Array} bytes */
  download(name, bytes) {
    postMessage({ kind: "download", text: name, bytes: bytes.slice() });
  },
  /** @param {Uint8Array} pixels @param {number} width @param {number} height */
  present(pixels, width, height) {
    if (surface.width !== width || surface.height !== height) Object.assign(surface, { width, height });
    surface.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(pixels), width), 0, 0);
  },
  /** @param {number} fraction */
  progress(fraction) {
    if (performance.now() - lastProgress < 100) return;
    lastProgress = performance.now();
    host.tell("progress", String(fraction));
  },
};

/** @param {Viewer} viewer @param {File[]} files */
async function openFiles(viewer, files) {
  // The module refuses less than this with its own message, but could not even hold more.
  if (files.reduce((sum, it) => sum + it.size, 0) > 2 ** 29) {
    return host.tell("notice", "These files are too large: a page opens at most 256 MiB.");
  }
  const bytes = new Uint8Array(await new Blob(files).arrayBuffer());
  viewer.open(files.map((it) => it.name), Uint32Array.from(files, (it) => it.size), bytes);
}

/**
 * A release comes a frame after its press, or a quick drag would pass for a click.
 * @returns {Input[]}
 */
function nextInput() {
  const end = waitingInput.findIndex((it, index) => it.kind === "press" || it.kind === "keyup" || (it.kind === "move" && waitingInput[index + 1]?.kind === "release"));
  return waitingInput.splice(0, end < 0 ? waitingInput.length : end + 1);
}

/** Draws one frame at a time, and only when something has changed. @param {Viewer} viewer */
async function run(viewer) {
  for (;;) {
    host.tell("busy", "");
    isFrameWanted = false;
    for (const files of waitingFiles.splice(0)) {
      await openFiles(viewer, files).catch((error) => host.tell("notice", `That cannot be read: ${error}`));
    }
    const delay = await viewer.frame(JSON.stringify({ ...size, seconds: performance.now() / 1000, events: nextInput() }));
    const isDue = isFrameWanted || waitingInput.length > 0;
    host.tell("drawn", isDue || Number.isFinite(delay) ? "" : "at rest");
    if (!isDue) {
      await new Promise((resolve) => {
        wake = () => resolve(undefined);
        if (Number.isFinite(delay)) setTimeout(wake, delay);
      });
    }
    await new Promise(requestAnimationFrame);
  }
}

/** @param {ToWorker} message */
async function follow(message) {
  switch (message.kind) {
    case "report":
      await wasm_bindgen({ module_or_path: message.module });
      return host.tell("report", await wasm_bindgen.report());
    case "start":
      [surface, size] = [message.canvas, message.size];
      await wasm_bindgen({ module_or_path: message.module });
      return run(await wasm_bindgen.Viewer.start(surface, message.site, message.link, message.kept));
    case "input":
      waitingInput.push(...message.events);
      break;
    case "resize":
      size = message.size;
      break;
    case "open":
      waitingFiles.push(message.files);
  }
  isFrameWanted = true;
  wake();
}

onmessage = ({ data }) => follow(data).catch((error) => host.tell("failed", String(error)));
