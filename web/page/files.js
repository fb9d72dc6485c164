// Getting the viewer's own files, and giving the user theirs: downloads, saved pages and the clipboard.
// `scripts/web` joins the scripts of this folder into one.
"use strict";

const ASSETS = ["sinuate.wasm.gz", "worker.js"];

/** The page as it was loaded, from which "Save as page" starts. */
const template = document.documentElement.cloneNode(true);

/** The address that links lead to. A page on a disk must not give away its folder. */
const site = /^https?:$/.test(location.protocol) ? location.origin + location.pathname : (document.documentElement.dataset.site ?? "");

/** A saved page holds its files, and a site has them beside it. @param {string} name */
async function asset(name) {
  const held = document.getElementById(name)?.textContent;
  if (held) return new Blob([Uint8Array.from(atob(held), (letter) => letter.charCodeAt(0))]);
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
  Object.assign(page.dataset, { link: fragment, site });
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

/** Tells whether the text has reached the clipboard. @param {string} text @returns {Promise<boolean>} */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyByHand(text);
  }
}

/** A browser that will not copy for a script still does so for a click. @param {string} text @returns {Promise<boolean>} */
function copyByHand(text) {
  const dialog = document.body.appendChild(document.createElement("dialog"));
  const field = Object.assign(document.createElement("textarea"), { value: text, readOnly: true, rows: 4, cols: 30 });
  /** @param {string} textContent @param {() => void} onclick */
  const button = (textContent, onclick) => Object.assign(document.createElement("button"), { textContent, onclick });
  const copyAll = () => {
    field.select();
    document.execCommand("copy");
  };
  const request = Object.assign(document.createElement("p"), { textContent: "The browser needs one more click to copy this." });
  dialog.append(request, field, document.createElement("br"), button("Copy", copyAll), button("Cancel", () => dialog.close()));
  dialog.showModal();
  field.select();
  field.oncopy = () => {
    if (field.selectionEnd - field.selectionStart === text.length) setTimeout(() => dialog.close("copied"));
  };
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "copied");
    };
  });
}
