// Links, figures and saved pages, in Chromium.
import assert from "node:assert/strict";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { test } from "node:test";

import { ARCH, CURVE, HULL_RANGE, SELECTED, arch, assertNear, built, curveIn, downloaded, drag, drop, extentOf, extraPages, link, open, press, project, rest, site, slideToTheEnd } from "./support.mjs";

const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());

/** Clicks at an offset from the top left corner of the share dialog's first button. */
async function clickInDialog(page, [right, down]) {
  const [left, top] = extentOf(await rest(page), SELECTED);
  await page.mouse.click(left + right, top + down);
}
const [AS_A_FIGURE, SAVE_AS_PAGE] = [[8, -80], [130, 10]];

/** Saves the open share dialog's page, and opens that from the disk with no network. */
async function saveAndOpen(t, page) {
  const [, html] = await downloaded(page, () => clickInDialog(page, SAVE_AS_PAGE));
  const folder = await mkdtemp(`${tmpdir()}/page-`);
  t.after(() => rm(folder, { recursive: true }));
  await writeFile(`${folder}/saved.html`, html);
  return open(t, `file://${folder}/saved.html`, { offline: true });
}

test("a link restores the scene and the camera", async (t) => {
  const page = await open(t, arch);
  const edited = await slideToTheEnd(page);
  const moved = extentOf(await drag(page, [400, 60], [370, 90]), CURVE);
  assertNear([moved[1]], [edited[1] + 30]);
  await press(page, "Control+k", "Enter");
  assertNear(await curveIn(await open(t, await clipboard(page))), moved);
});

test("a link that the browser will not copy is offered whole", async (t) => {
  const page = await open(t, `${site}#lampshade`, { inPage: () => (navigator.clipboard.writeText = () => Promise.reject(new Error("no"))) });
  await press(page, "Control+k", "Enter");
  const offered = await page.inputValue("dialog textarea");
  await page.click("dialog button");
  await page.waitForSelector("dialog", { state: "detached" });
  assert.ok(offered.startsWith(`${site}#scene=`));
  assert.equal(await clipboard(page), offered);
});

test("a saved figure opens from the disk, and markup in its names stays text", async (t) => {
  const markup = "<img src=x onerror=console.error(1)><!--<script>";
  const page = await open(t, link({ name: `${markup}.toml`, scene: `${ARCH}name = "</script>${markup}"` }));
  assert.equal(await page.title(), `${markup}.toml - sinuate`);
  await press(page, "Control+k");
  await clickInDialog(page, AS_A_FIGURE);
  const saved = await saveAndOpen(t, page);
  assert.deepEqual([await saved.title(), await saved.locator("img").count()], ["scene.toml - sinuate", 0]);
  const screen = await rest(saved);
  assert.ok(extentOf(screen, HULL_RANGE)[1] > 520, "the only slider is below the picture");
  assert.ok((await slideToTheEnd(saved))[1] + 30 < extentOf(screen, CURVE)[1]);
});

test("a link from a saved page leads to the site, and not to the page's folder", async (t) => {
  const page = await open(t, arch);
  await press(page, "Control+k");
  const saved = await saveAndOpen(t, page);
  await press(saved, "Control+k", "Enter");
  assert.ok((await clipboard(saved)).startsWith(`${site}#scene=`));
});

test("a page of a scene of more than 16 MiB opens", async (t) => {
  const page = await open(t, arch);
  const expected = await curveIn(page);
  await drop(page, { "large.toml": `${ARCH}[family.large]\nkind = "bezier"\nfunctions = ["1-t", "t"]\nsummary = "${"x".repeat(17 << 20)}"` });
  await press(page, "Control+k");
  assertNear(await curveIn(await saveAndOpen(t, page)), expected);
});

test("a figure in an iframe lets Tab and the wheel pass, and goes back to the author's view", async (t) => {
  const figure = link({ scene: ARCH, sliders: ["u.lambda"] });
  extraPages.set("paper.html", `<!doctype html><link rel="icon" href="data:,"><body style="margin: 0; height: 3000px">
    <iframe src="${figure}" style="border: 0; width: 700px; height: 500px"></iframe><button id="after">Next</button>`);
  const page = await open(t, `${site}paper.html`);
  const authors = await curveIn(page);
  await slideToTheEnd(page);
  await drag(page, [100, 60], [130, 90]);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, 100);
  await page.keyboard.up("Control");
  const zoomed = await curveIn(page);
  assert.ok(zoomed[2] - zoomed[0] < 0.9 * (authors[2] - authors[0]), "Ctrl and the wheel zoom");
  await page.mouse.click(30, 483);
  assertNear(await curveIn(page), authors);

  await press(page, "Tab");
  await page.keyboard.type("1.5");
  await press(page, "Tab");
  assert.equal(await page.evaluate(() => document.activeElement.id), "after");
  assert.ok((await curveIn(page))[1] + 30 < authors[1], "the typed value counts");
  await page.mouse.move(300, 200);
  await page.mouse.wheel(0, 200);
  await page.waitForFunction(() => scrollY === 200);
});

test("a link and a page that 7b51773 made still open", async (t) => {
  const [whole, figure] = await Promise.all(["link", "figure-link"].map((name) => readFile(new URL(`tests/released/${name}.txt`, project), "utf8")));
  const page = await open(t, site + whole.trim());
  assert.equal(await page.title(), "vase.toml - sinuate");
  // A saved page carries its own viewer, so what this one has to open is the scene that it holds.
  extraPages.set("old.html", String(await built("index.html")).replace("<html", `<html data-link="${figure.trim()}"`));
  await page.goto(`${site}old.html`);
  assert.ok(extentOf(await rest(page), HULL_RANGE)[1] > 350, "the sliders are below the picture");
});
