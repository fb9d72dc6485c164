// The site as a visitor works it. Things are found on the screen by their colours.
import assert from "node:assert/strict";
import { mkdtemp, readFile, readdir, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { test } from "node:test";

import { downloaded, drag, drop, extentOf, link, open, press, project, rest, site } from "./support.mjs";

const CURVE = [0xff, 0x00, 0xff];
const HULL_RANGE = [0x5c, 0xb8, 0x8a];
const RECORD = [0xb3, 0x1d, 0x28];
/** The first button of a dialog, among other things that are selected. */
const SELECTED = [0xc6, 0xde, 0xf7];

const ARCH = `# An arch.
[[curve]]
color = "#ff00ff"
points = [[0, 0], [2, 3], [4, 0]]
u = { family = "nuat", lambda = 0 }  # plain
`;
const arch = link({ name: "arch.toml", scene: ARCH });

async function slideToTheEnd(page) {
  const [left, top, right] = extentOf(await rest(page), HULL_RANGE);
  return extentOf(await drag(page, [left + 5, top + 2], [right, top + 2]), CURVE);
}

function assertNear(found, expected) {
  assert.ok(found.every((it, side) => Math.abs(it - expected[side]) <= 2), `found ${found}, expected ${expected}`);
}

test("the download is at most 4 MB", async () => {
  const folder = new URL("target/web/", project);
  const sizes = await Promise.all((await readdir(folder)).map(async (it) => (await stat(new URL(it, folder))).size));
  assert.ok(sizes.reduce((a, b) => a + b) <= 4e6, `${sizes}`);
});

for (const hasWebGpu of [true, false]) {
  test(`a slider changes the picture, and the edit survives a reload, ${hasWebGpu ? "with" : "without"} WebGPU`, async (t) => {
    const page = await open(t, arch, { hasWebGpu });
    assert.equal(/Firefox/.test(await page.textContent("#notice")), !hasWebGpu);
    const [before, after] = [extentOf(await rest(page), CURVE), await slideToTheEnd(page)];
    assert.ok(after[1] + 30 < before[1], `${before} became ${after}`);
    await page.reload();
    assertNear(extentOf(await rest(page), CURVE), after);

    await press(page, "Control+s");
    const [name, bytes] = await downloaded(page, () => press(page, "Enter"));
    assert.equal(name, "arch.toml");
    assert.ok(String(bytes).startsWith(ARCH.replace("= 0 }", `= ${1 + 8 / Math.PI ** 2} }`)), String(bytes));
    assert.equal(await page.title(), "arch.toml - sinuate");
  });
}

test("a link restores the scene and the camera", async (t) => {
  const page = await open(t, arch);
  const edited = await slideToTheEnd(page);
  const moved = extentOf(await drag(page, [400, 60], [370, 90]), CURVE);
  assertNear([moved[1]], [edited[1] + 30]);
  await press(page, "Control+k", "Enter");
  const other = await open(t, await page.evaluate(() => navigator.clipboard.readText()));
  assertNear(extentOf(await rest(other), CURVE), moved);
});

test("dropped files open, and an export is read back", async (t) => {
  const page = await open(t, site);
  const screen = await drop(page, { "net.csv": "x,y\n0,0\n2,3\n4,0", "listed.toml": ARCH.replace(/\[\[0.*/, "'net.csv'") });
  assert.ok(extentOf(screen, CURVE));
  await drop(page, { "pins.step": await readFile(new URL("tests/files/pins.step", project), "utf8") });
  assert.equal(await page.title(), "pins.step - sinuate");

  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.keyboard.press("Control+o")]);
  await chooser.setFiles(new URL("scenes/sphere.toml", project).pathname);
  await rest(page);
  await press(page, "Control+e");
  await page.keyboard.type("ball.stl");
  await rest(page);
  const [name, stl] = await downloaded(page, () => press(page, "Enter"));
  let volume = 0;
  for (let start = 96; start < stl.length; start += 50) {
    const [a, b, c] = [0, 12, 24].map((corner) => [0, 4, 8].map((it) => stl.readFloatLE(start + corner + it)));
    volume += [0, 1, 2].reduce((sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0) / 6;
  }
  assert.equal(name, "ball.stl");
  assert.ok(Math.abs(volume / ((4 / 3) * Math.PI) - 1) < 0.01, `${volume}`);
});

test("a saved figure opens from the disk, and markup in its names stays text", async (t) => {
  const markup = "<img src=x onerror=console.error(1)><!--<script>";
  const page = await open(t, link({ name: `${markup}.toml`, scene: `${ARCH}name = "</script>${markup}"` }));
  assert.equal(await page.title(), `${markup}.toml - sinuate`);
  await press(page, "Control+k");
  const [left, top] = extentOf(await rest(page), SELECTED);
  await page.mouse.click(left + 8, top - 80);
  const [, lower] = extentOf(await rest(page), SELECTED);
  const [, html] = await downloaded(page, () => page.mouse.click(left + 130, lower + 10));

  const folder = await mkdtemp(`${tmpdir()}/page-`);
  t.after(() => rm(folder, { recursive: true }));
  await writeFile(`${folder}/figure.html`, html);
  const saved = await open(t, `file://${folder}/figure.html`, { offline: true });
  assert.deepEqual([await saved.title(), await saved.locator("img").count()], [await page.title(), 0]);
  const screen = await rest(saved);
  assert.ok(extentOf(screen, HULL_RANGE)[1] > 550, "the only slider is below the picture");
  assert.ok((await slideToTheEnd(saved))[1] + 30 < extentOf(screen, CURVE)[1]);
});

test("long work shows its progress, and can be stopped without losing an edit", async (t) => {
  const page = await open(t, arch);
  const edited = await slideToTheEnd(page);
  const [left, top] = extentOf(await rest(page), RECORD);
  await page.mouse.click(left + 3, top + 3);
  await rest(page);
  await page.keyboard.press("Enter");
  await page.waitForSelector("progress[value]");
  await Promise.all([page.waitForEvent("load"), page.click("#stop")]);
  assertNear(extentOf(await rest(page), CURVE), edited);
});

test("a link that unpacks to 256 MiB is refused, and the viewer goes on", async (t) => {
  const page = await open(t, link({ scene: " ".repeat(2 ** 28) }));
  await press(page, "Enter");
  assert.equal(await page.title(), "untitled.toml - sinuate");
});

test("on a phone, fingers slide, pinch and orbit", async (t) => {
  const scene = `${ARCH}[camera]\nazimuth = 0\nelevation = 60\nzoom = 0.4`;
  const page = await open(t, link({ scene }), { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true });
  const session = await page.context().newCDPSession(page);
  const swipe = async (from, to) => {
    for (const [type, places] of [["touchStart", from], ["touchMove", to], ["touchEnd", []]]) {
      await session.send("Input.dispatchTouchEvent", { type, touchPoints: places.map(([x, y], id) => ({ x, y, id })) });
      await page.waitForTimeout(100);
    }
    const [left, top, right, bottom] = extentOf(await rest(page), CURVE);
    return { width: right - left, height: bottom - top };
  };
  const [left, top, right] = extentOf(await rest(page), HULL_RANGE);
  const [low, high] = [await swipe([[right, top + 2]], [[left, top + 2]]), await swipe([[left, top + 2]], [[right, top + 2]])];
  assert.ok(high.height > 1.5 * low.height, "the slider");
  const near = await swipe([[155, 230], [235, 230]], [[135, 230], [255, 230]]);
  assert.ok(Math.abs(near.width / high.width - 1.5) < 0.15, `the pinch: ${high.width} became ${near.width}`);
  assert.ok((await swipe([[60, 80]], [[260, 80]])).width < 0.8 * near.width, "the orbit");
});

test("the conformance page passes", async (t) => {
  const page = await open(t, `${site}conform.html`);
  const report = await page.textContent("#report");
  assert.match(report, /\nqct +\d+.* ok\n[^]*wide kernel .* million a second[^]*\npassed$/);
});
