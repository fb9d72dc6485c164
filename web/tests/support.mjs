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

export const CURVE = [0xff, 0x00, 0xff];
export const HULL_RANGE = [0x5c, 0xb8, 0x8a];
/** The first button of a dialog has this colour, as other things do that are selected. */
export const SELECTED = [0xc6, 0xde, 0xf7];

export const ARCH = `# An arch.
[[curve]]
color = "#ff00ff"
points = [[0, 0], [2, 3], [4, 0]]
u = { family = "nuat", lambda = 0 }  # plain
`;

/** One of the files of the built site. */
export function built(name) {
  return readFile(new URL(`target/web/${name}`, project));
}

export function program(name) {
  return execSync(`command -v ${name}`).toString().trim();
}

/** Pages that tests add to the site, by name. */
export const extraPages = new Map();

const server = createServer(async (request, response) => {
  const name = request.url === "/" ? "index.html" : request.url.slice(1);
  const bytes = extraPages.get(name) ?? (/^[\w.]+$/.test(name) && (await built(name).catch(() => false)));
  const type = { html: "text/html", js: "text/javascript" }[name.split(".").pop()] ?? "application/octet-stream";
  // Node drops an idle connection after five seconds, and a browser may be sending a request on it just then.
  response.writeHead(bytes ? 200 : 404, { "content-type": type, connection: "close" }).end(bytes || "");
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
export const site = `http://127.0.0.1:${server.address().port}/`;

const WEBGPU = "--enable-unsafe-webgpu --enable-features=Vulkan --use-vulkan=swiftshader --use-webgpu-adapter=swiftshader --use-angle=swiftshader";
const browsers = new Map();
after(async () => {
  await Promise.all([...browsers.values()].map((browser) => browser.close()));
  server.close();
});

/**
 * A page in Chromium that fails its test on any error in the console, and on any request to another host.
 * `inPage` and `inWorker` are functions that run before the site's own scripts.
 */
export async function open(test, url, { hasWebGpu = true, inPage, inWorker, ...options } = {}) {
  if (!browsers.has(hasWebGpu)) {
    const executablePath = program("chromium");
    browsers.set(hasWebGpu, await chromium.launch({ executablePath, headless: false, args: hasWebGpu ? WEBGPU.split(" ") : ["--disable-gpu"] }));
  }
  const context = await browsers.get(hasWebGpu).newContext({ viewport: { width: 1000, height: 600 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
  const [page, faults] = [await context.newPage(), []];
  page.setDefaultTimeout(120_000);
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("weberror", (fault) => faults.push(String(fault.error())));
  context.on("request", (request) => request.url().startsWith(site) || /^(blob|data|file):/.test(request.url()) || faults.push(request.url()));
  page.on("dialog", (dialog) => dialog.accept());
  if (inPage) await page.addInitScript(inPage);
  if (inWorker) await page.route("**/worker.js", async (route) => route.fulfill({ body: `(${inWorker})();\n${await built("worker.js")}` }));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  await rest(page);
  return page;
}

/** The screen, once the viewer has nothing left to draw. The viewer may be in an iframe of the page. */
export async function rest(page) {
  const frame = page.frames().at(-1);
  // An event may still be on its way to the page, and a resize follows a notice.
  for (let looks = 0; looks < 2; looks++) {
    await page.waitForTimeout(150);
    await frame.waitForSelector("body:is([data-state='at rest'], [data-state=failed])");
  }
  assert.equal(await frame.getAttribute("body", "data-state"), "at rest", await frame.textContent("#notice"));
  return PNG.sync.read(await page.screenshot());
}

/** The box around all pixels of a colour, as left, top, right and bottom. */
export function extentOf({ data, width }, color) {
  let box;
  for (let index = 0; index < data.length / 4; index++) {
    if (color.every((part, rank) => Math.abs(data[4 * index + rank] - part) < 3)) {
      const [x, y] = [index % width, Math.floor(index / width)];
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

export const arch = link({ name: "arch.toml", scene: ARCH });

/** Drags the first slider to the top of its green range, and returns the box around the curve. */
export async function slideToTheEnd(page) {
  const [left, top, right] = extentOf(await rest(page), HULL_RANGE);
  return extentOf(await drag(page, [left + 5, top + 2], [right, top + 2]), CURVE);
}

export async function curveIn(page) {
  return extentOf(await rest(page), CURVE);
}

export function assertNear(found, expected) {
  assert.ok(found.every((value, side) => Math.abs(value - expected[side]) <= 2), `found ${found}, expected ${expected}`);
}

/** Moves some fingers from their first places to their second. */
export async function swipe(page, from, to) {
  const session = await page.context().newCDPSession(page);
  for (const [type, places] of [["touchStart", from], ["touchMove", to], ["touchEnd", []]]) {
    await session.send("Input.dispatchTouchEvent", { type, touchPoints: places.map(([x, y], id) => ({ x, y, id })) });
    await page.waitForTimeout(100);
  }
  return rest(page);
}

/** The middle of one of the viewer's fields, which it tells the page of. */
export function field(page, index) {
  return page.frames().at(-1).evaluate(`{
    const [left, top, right, bottom] = view.fields[${index}];
    [(left + right) / 2, (top + bottom) / 2 + document.querySelector("main").offsetTop];
  }`);
}
