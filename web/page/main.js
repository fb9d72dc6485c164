// The page's side of the viewer: it starts the worker, and does for it what only a page can.
// Text from the worker may come from a stranger's link, so it never becomes markup.

const NO_WEBGPU =
  "This browser offers no WebGPU here, so the processor draws, which is slower. Chrome and Edge 113, " +
  "Firefox 141 and Safari 26 have it on most systems, for pages from https, localhost or a file.";
/** Work that takes longer than this many milliseconds shows its progress. */
const PATIENCE = 600;
/** If going on from a copy takes longer than this, the user is offered a fresh start. */
const PATIENCE_WITH_A_COPY = 20_000;

const tabCopy = new TabCopy();
/** @type {Worker} */
let worker;
/** The state of the viewer after its last frame. @type {View | undefined} */
let view;
/** The number of messages that have gone to the running viewer, and of those that it has acted on. */
let [sent, handled] = [0, 0];
let busyTimer = 0;

/** @param {string} selector */
function element(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** @param {ToWorker} message */
function send(message) {
  sent++;
  if (document.body.dataset.state !== "failed") document.body.dataset.state = "drawing";
  worker.postMessage(message);
}

/**
 * Shows a line above the viewer. `cause` lets that line be taken away once it no longer holds.
 * @param {string} text
 */
function notify(text, { cause = "", offersFreshStart = false } = {}) {
  element("#message").textContent = text;
  element("#notice").dataset.cause = cause;
  element("#notice").hidden = false;
  document.querySelector("#afresh")?.toggleAttribute("hidden", !offersFreshStart);
}

/** Tells of work in this tab that the user may not expect. */
function tellOfKeptWork() {
  if (tabCopy.kept && tabCopy.isStale) {
    notify("This browser could not keep your latest work, so this is an earlier state of it.");
  } else if (tabCopy.isUnasked) {
    notify("This is the unsaved work that this tab had under this link, and not what the link holds.", { offersFreshStart: true });
  } else if (!tabCopy.kept && tabCopy.hasUnsavedWorkElsewhere && !isEmbedded) {
    notify("This tab also has unsaved work under an earlier link. The browser's Back button leads to it.");
  }
}

/** @param {string} cause */
function withdrawNotice(cause) {
  if (element("#notice").dataset.cause === cause) element("#notice").hidden = true;
}

/** @param {"drawing" | "at rest" | "failed"} state */
function endWork(state) {
  clearTimeout(busyTimer);
  element("#busy").hidden = true;
  element("progress").removeAttribute("value");
  document.body.dataset.state = state;
}

/** Reloads once the copy is stored, and asks first only if it could not be. */
async function reload() {
  await tabCopy.settled;
  if (tabCopy.isStored) onbeforeunload = null;
  location.reload();
}

/** A copy that makes the viewer fail or hang must not hold the tab for ever. Its edits are downloaded. */
async function startAfresh() {
  const edits = await tabCopy.edits();
  if (edits?.length) download("recovered.toml", edits);
  worker.terminate();
  await tabCopy.settled;
  tabCopy.forget();
  onbeforeunload = null;
  // The download must begin before its page goes.
  setTimeout(() => location.reload(), PATIENCE);
}

/** @type {{[Kind in keyof ToPage]: (...values: ToPage[Kind]) => unknown}} */
const replies = {
  busy() {
    busyTimer = setTimeout(() => (element("#busy").hidden = false), PATIENCE);
  },
  progress: (fraction) => element("progress").setAttribute("value", String(fraction)),
  drawn(drawn, count) {
    const isFirst = view === undefined;
    if (drawn.hasClosedHint && view?.hasClosedHint === false) hint.close();
    [view, handled, document.title] = [drawn, count, drawn.title];
    // A reader's swipe over a figure scrolls the page around it.
    Object.assign(element("main").style, { cursor: view.cursor, touchAction: isEmbedded && view.isFigure ? "pan-y" : "none" });
    // A frame from before the last tap would close the keyboard that the tap has opened.
    if (handled === sent) followTyping(view);
    // Before the first picture, stopping would only start the same work again.
    element("#stop").hidden = false;
    if (isFirst) tellOfKeptWork();
    withdrawNotice("slow start");
    endWork(handled === sent && view.delay === null ? "at rest" : "drawing");
  },
  pixels(pixels, width) {
    const [canvas, image] = [/** @type {HTMLCanvasElement} */ (element("canvas")), new ImageData(pixels, width)];
    if (canvas.width !== width || canvas.height !== image.height) Object.assign(canvas, { width, height: image.height });
    canvas.getContext("2d")?.putImageData(image, 0, 0);
  },
  async keep(parts, hasUnsavedWork) {
    try {
      await tabCopy.keep(parts, hasUnsavedWork);
      withdrawNotice("no copy");
    } catch (error) {
      notify(`This browser cannot keep your work over a reload, so save it with Ctrl+S. The cause: ${error}`, { cause: "no copy" });
    }
  },
  download,
  pick: () => element("#picker").click(),
  page(json) {
    const [name, fragment] = JSON.parse(json);
    return savePage(name, fragment);
  },
  copy: async (text) => send({ kind: "copied", isCopied: await copy(text) }),
  notice: (text) => notify(text),
  software(cause) {
    // A canvas that the worker has had for WebGPU cannot be drawn on from here.
    element("canvas").replaceWith(element("canvas").cloneNode());
    if (cause) notify(`The graphics device failed, so the processor draws from now on, which is slower. The cause: ${cause}`);
    // A page with many figures would repeat this in each, and leave them little room.
    else if (!isEmbedded) notify(NO_WEBGPU);
  },
  failed(cause) {
    endWork("failed");
    notify(`The viewer has stopped. Reload the page to go on with your work. The cause: ${cause}`, { offersFreshStart: true });
    worker.terminate();
  },
  async report(text) {
    // The module is not told the make of its device.
    const { gpu } = /** @type {{gpu?: {requestAdapter(options: object): Promise<{info: Record<string, string>} | null>}}} */ (navigator);
    const info = (await gpu?.requestAdapter({ powerPreference: "high-performance" }))?.info;
    const report = `${navigator.userAgent}\n${info ? `${info.vendor} ${info.architecture} ${info.description}` : NO_WEBGPU}\n${text}`;
    element("#report").textContent = report;
    Object.assign(element("#copy"), { hidden: false, onclick: () => copy(report) });
    endWork("at rest");
  },
};

/** @param {ArrayBuffer} module */
async function startViewer(module) {
  const stage = element("main");
  const measure = () => {
    // Beyond 2, more pixels cost much and show little.
    const scale = Math.min(devicePixelRatio, 2);
    return { width: Math.round(stage.clientWidth * scale), height: Math.round(stage.clientHeight * scale), scale };
  };
  const ownLink = document.documentElement.dataset.link ?? "";
  // A figure needs no storage, so a lack of it is told only when there is something to keep.
  await tabCopy.open(location.pathname + (location.hash || ownLink)).catch(() => {});
  const offerFreshStart = () => notify("Opening your earlier work is taking long.", { cause: "slow start", offersFreshStart: true });
  if (tabCopy.kept) setTimeout(() => view || document.body.dataset.state === "failed" || offerFreshStart(), PATIENCE_WITH_A_COPY);

  const canvas = "gpu" in navigator ? /** @type {HTMLCanvasElement} */ (element("canvas")).transferControlToOffscreen() : undefined;
  const [link, isOwnLink, { kept }] = [location.hash || ownLink, !location.hash, tabCopy];
  /** @type {Start} */
  const start = { kind: "start", module, canvas, size: measure(), site, link, isOwnLink, kept, hasClosedHint: hint.isClosed };
  worker.postMessage(start, [module, ...(canvas ? [canvas] : []), ...Object.values(kept ?? {}).map((part) => part.buffer)]);

  new ResizeObserver(() => send({ kind: "resize", size: measure() })).observe(stage);
  followPointers(stage);
  followKeys();
  followFiles();
  element("#dismiss").onclick = () => {
    element("#notice").hidden = true;
    stage.focus();
  };
  element("#afresh").onclick = startAfresh;
  // A worker that is at work hears no message, so only a reload can stop it.
  element("#stop").onclick = onhashchange = reload;
  // Work outlasts a reload, but not its tab, and a page cannot tell which of the two is coming.
  onbeforeunload = (event) => void ((tabCopy.hasUnsavedWork || (tabCopy.hasUnsavedWorkElsewhere && !isEmbedded)) && event.preventDefault());
}

async function start() {
  const [packed, script] = await Promise.all(ASSETS.map(asset));
  const module = await unpacked(packed);
  worker = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  /** @param {MessageEvent<{kind: keyof ToPage, values: unknown[]}>} event */
  worker.onmessage = async ({ data }) => {
    try {
      await Reflect.apply(replies[data.kind], replies, data.values);
    } catch (error) {
      notify(String(error));
    }
  };
  worker.onerror = (event) => replies.failed(event.message);
  if (document.querySelector("canvas")) await startViewer(module);
  else worker.postMessage({ kind: "report", module }, [module]);
}

start().catch((error) => {
  endWork("failed");
  notify(`The viewer cannot start: ${error}`);
});
