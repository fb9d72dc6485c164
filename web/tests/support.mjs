// The built site on a loopback port, and Chromium to work it with.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { after } from "node:test";
import { deflateRawSync } from "node:zlib";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const project = new URL("../../", import.meta.url);

const server = createServer(async (request, response) => {
  const name = request.url === "/" ? "index.html" : request.url.slice(1);
  const bytes = /^[\w.]+$/.test(name) && (await readFile(new URL(`target/web/${name}`, project)).catch(() => false));
  const type = { html: "text/html", js: "text/javascript" }[name.split(".").pop()] ?? "application/octet-stream";
  response.writeHead(bytes ? 200 : 404, { "content-type": type }).end(bytes || "");
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
export const site = `http://127.0.0.1:${server.address().port}/`;

const WEBGPU = "--enable-unsafe-webgpu --enable-features=Vulkan --use-vulkan=swiftshader --use-webgpu-adapter=swiftshader --use-angle=swiftshader";
const browsers = new Map();
after(async () => {
  await Promise.all([...browsers.values()].map((it) => it.close()));
  server.close();
});

/** A page that fails its test on any error in the console, and on any request to another host. */
export async function open(test, url, { hasWebGpu = true, ...options } = {}) {
  if (!browsers.has(hasWebGpu)) {
    const executablePath = execSync("command -v chromium").toString().trim();
    browsers.set(hasWebGpu, await chromium.launch({ executablePath, headless: false, args: hasWebGpu ? WEBGPU.split(" ") : ["--disable-gpu"] }));
  }
  const context = await browsers.get(hasWebGpu).newContext({ viewport: { width: 1000, height: 600 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
  const [page, faults] = [await context.newPage(), []];
  page.setDefaultTimeout(120_000);
  context.on("console", (it) => it.type() === "error" && faults.push(it.text()));
  context.on("weberror", (it) => faults.push(String(it.error())));
  context.on("request", (it) => it.url().startsWith(site) || /^(blob|data|file):/.test(it.url()) || faults.push(it.url()));
  page.on("dialog", (it) => it.accept());
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  await rest(page);
  return page;
}

/** The screen, once the viewer has nothing left to draw. */
export async function rest(page) {
  // Input that was just sent may cross the report of an earlier frame.
  for (let looks = 0; looks < 2; looks++) {
    await page.waitForTimeout(250);
    await page.waitForSelector("body:is([data-state='at rest'], [data-state=failed])");
  }
  assert.equal(await page.getAttribute("body", "data-state"), "at rest", await page.textContent("#notice"));
  return PNG.sync.read(await page.screenshot());
}

/** The box around all pixels of a colour, as left, top, right and bottom. */
export function extentOf({ data, width }, color) {
  let box;
  for (let index = 0; index < data.length / 4; index++) {
    if (color.every((part, rank) => Math.abs(data[4 * index + rank] - part) < 3)) {
      const [x, y] = [index % width, Math.floor(index / width)];
      // The list of objects has their colours too, in a column at the left.
      if (x > 30 && x < 62) continue;
      box = box ? [Math.min(box[0], x), box[1], Math.max(box[2], x), y] : [x, y, x, y];
    }
  }
  return box;
}

export function link(fields) {
  return `${site}#scene=${deflateRawSync(JSON.stringify(fields)).toString("base64url")}`;
}

export async function press(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await rest(page);
  }
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
  return rest(page);
}

/** The name and the bytes of the file that some work downloads. */
export async function downloaded(page, work) {
  const [download] = await Promise.all([page.waitForEvent("download"), work()]);
  return [download.suggestedFilename(), await readFile(await download.path())];
}

export async function drop(page, files) {
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    Object.entries(files).forEach(([name, text]) => dataTransfer.items.add(new File([text], name)));
    document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, files);
  return rest(page);
}
