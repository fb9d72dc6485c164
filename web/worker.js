// Runs the viewer, away from the page's thread. `scripts/web` puts the module's bindings before this.
"use strict";

/** The page is told of progress at most this often, in milliseconds. */
const PROGRESS_INTERVAL = 100;
/** The module refuses half of this with its own message, but could not even hold more. */
const MOST_BYTES = 2 ** 29;

/** The page's messages since the last frame, in their order. @type {ToWorker[]} */
const inbox = [];
/** Ends the wait for the next frame. */
let wake = () => {};
let lastProgress = 0;

/** @template {keyof ToPage} Kind @param {Kind} kind @param {ToPage[Kind]} values @param {Transferable[]} transfer */
function post(kind, values, transfer = []) {
  postMessage({ kind, values }, transfer);
}

/** What the module calls. */
const host = {
  /** @param {"copy" | "failed" | "page" | "software"} kind @param {string} text */
  tell(kind, text) {
    post(kind, [text]);
  },
  /** @param {string} name @param {Uint8Array} bytes */
  download(name, bytes) {
    post("download", [name, bytes.slice()]);
  },
  /** @param {Bytes | undefined} file @param {Bytes | undefined} edits @param {Bytes} workspace @param {boolean} hasUnsavedWork */
  keep(file, edits, workspace, hasUnsavedWork) {
    const parts = { ...(file && { file }), ...(edits && { edits }), workspace };
    post("keep", [parts, hasUnsavedWork], Object.values(parts).map((part) => part.buffer));
  },
  /** @param {Uint8Array} pixels @param {number} width */
  present(pixels, width) {
    const copy = new Uint8ClampedArray(pixels);
    post("pixels", [copy, width], [copy.buffer]);
  },
  /** @param {number} fraction */
  progress(fraction) {
    if (performance.now() - lastProgress < PROGRESS_INTERVAL) return;
    lastProgress = performance.now();
    post("progress", [fraction]);
  },
};

/** @param {Viewer} viewer @param {File[]} files */
async function openFiles(viewer, files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
    return post("notice", ["These files are too large: a page opens at most 256 MiB."]);
  }
  const bytes = new Uint8Array(await new Blob(files).arrayBuffer());
  viewer.open(files.map((file) => file.name), Uint32Array.from(files, (file) => file.size), bytes);
}

/** Draws one frame at a time, and only when something has changed. @param {Viewer} viewer @param {Size} size */
async function run(viewer, size) {
  for (let handled = 0; ; ) {
    post("busy", []);
    const events = [];
    // The viewer opens files after a frame's events, so later events wait for the next frame.
    for (let message; (message = inbox.shift()); ) {
      handled++;
      if (message.kind === "input") events.push(...message.events);
      if (message.kind === "resize") size = message.size;
      if (message.kind === "copied") viewer.confirm_copy(message.isCopied);
      if (message.kind === "open") {
        await openFiles(viewer, message.files).catch((error) => post("notice", [`That cannot be read: ${error}`]));
        break;
      }
    }
    /** @type {View} */
    const view = JSON.parse(await viewer.frame(JSON.stringify({ ...size, seconds: performance.now() / 1000, events })));
    post("drawn", [view, handled]);
    if (inbox.length === 0) {
      let timer;
      await new Promise((resolve) => {
        wake = () => resolve(undefined);
        if (view.delay !== null) timer = setTimeout(wake, view.delay);
      });
      clearTimeout(timer);
    }
    await new Promise((resolve) => requestAnimationFrame(resolve));
  }
}

/** @param {Start} message */
async function start({ module, canvas, size, site, link, isOwnLink, kept, hasClosedHint }) {
  await wasm_bindgen({ module_or_path: module });
  const viewer = await wasm_bindgen.Viewer.start(canvas, site, hasClosedHint);
  if (kept) viewer.resume(kept.file, kept.edits, kept.workspace);
  else viewer.open_link(link, isOwnLink);
  return run(viewer, size);
}

/** @param {ToWorker} message */
async function follow(message) {
  if (message.kind === "start") return start(message);
  if (message.kind === "report") {
    await wasm_bindgen({ module_or_path: message.module });
    return post("report", [await wasm_bindgen.report()]);
  }
  inbox.push(message);
  wake();
}

onmessage = ({ data }) => follow(data).catch((error) => post("failed", [String(error)]));
