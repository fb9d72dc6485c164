// The site in Chromium, as a visitor works it. Things are found on the screen by their colours.
import assert from "node:assert/strict";
import { readFile, readdir } from "node:fs/promises";
import { test } from "node:test";

import { ARCH, CURVE, HULL_RANGE, arch, assertNear, built, curveIn, downloaded, drag, drop, extentOf, field, link, open, press, project, rest, site, slideToTheEnd, swipe } from "./support.mjs";

const PHONE = { viewport: { width: 390, height: 700 }, hasTouch: true, isMobile: true };

test("the download is at most 4 MB", async () => {
  const files = await Promise.all((await readdir(new URL("target/web/", project))).map(built));
  assert.ok(Buffer.concat(files).length <= 4e6, `${files.map((file) => file.length)}`);
});

for (const hasWebGpu of [true, false]) {
  test(`a slider changes the picture, and the edit survives a reload, ${hasWebGpu ? "with" : "without"} WebGPU`, async (t) => {
    const page = await open(t, arch, { hasWebGpu });
    assert.equal(/Firefox/.test(await page.textContent("#notice")), !hasWebGpu);
    const [before, after] = [await curveIn(page), await slideToTheEnd(page)];
    assert.ok(after[1] + 30 < before[1], `${before} became ${after}`);
    await page.reload();
    assertNear(await curveIn(page), after);

    await press(page, "Control+s");
    const [name, bytes] = await downloaded(page, () => press(page, "Enter"));
    assert.equal(name, "arch.toml");
    assert.ok(String(bytes).startsWith(ARCH.replace("= 0 }", `= ${1 + 8 / Math.PI ** 2} }`)), String(bytes));
    assert.equal(await page.title(), "arch.toml - sinuate");
  });
}

test("dropped files open, and an export is read back", async (t) => {
  const page = await open(t, site);
  const screen = await drop(page, { "net.csv": "x,y\n0,0\n2,3\n4,0", "listed.toml": ARCH.replace(/\[\[0.*/, "'net.csv'") });
  assert.ok(extentOf(screen, CURVE));
  await drop(page, { "pins.step": await readFile(new URL("tests/files/pins.step", project), "utf8") });
  await page.reload();
  await rest(page);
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

test("long work shows its progress, and can be stopped without losing an edit or the camera", async (t) => {
  const page = await open(t, arch);
  await slideToTheEnd(page);
  const moved = extentOf(await drag(page, [400, 60], [370, 90]), CURVE);
  await page.mouse.click(25, 13);
  await rest(page);
  // "Record a film…" is the seventh item of the File menu.
  await page.mouse.click(60, 39 + 6 * 25);
  await rest(page);
  await page.keyboard.press("Enter");
  await page.waitForSelector("progress[value]");
  await Promise.all([page.waitForEvent("load"), page.click("#stop")]);
  assertNear(await curveIn(page), moved);
});

test("each link in a tab keeps its own edits, also in a scene of more than the tab's storage holds", async (t) => {
  const page = await open(t, arch);
  const follow = async (url, notice) => {
    await Promise.all([page.waitForEvent("load"), page.evaluate((url) => void (location.href = url), url)]);
    await rest(page);
    assert.match(await page.innerText("#notice"), notice);
    await page.click("#dismiss");
    return curveIn(page);
  };
  const [plain, first] = [await curveIn(page), await slideToTheEnd(page)];
  const large = link({ scene: `${ARCH}#${"x".repeat(12e6)}` });
  assertNear(await follow(large, /unsaved work under an earlier link/), plain);
  await page.mouse.click(...(await field(page, 0)));
  await page.keyboard.type("-1,5\n");
  const second = await curveIn(page);
  assert.ok(second[1] > plain[1] + 30);
  assertNear(await follow(arch, /not what the link holds/), first);
  assertNear(await follow(large, /Start afresh/), second);
});

test("closing a tab asks about unsaved work under any of its links", async (t) => {
  const page = await open(t, arch);
  const asks = () => page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
  assert.equal(await asks(), false);
  await slideToTheEnd(page);
  await Promise.all([page.waitForEvent("load"), page.evaluate(() => void (location.hash = "torus"))]);
  await rest(page);
  assert.deepEqual([await page.title(), await asks()], ["torus - sinuate", true]);
});

test("a copy that cannot be stored is told of, before the reload and after it", async (t) => {
  const page = await open(t, arch);
  await page.evaluate(() => void (IDBObjectStore.prototype.put = () => { throw new DOMException("full", "QuotaExceededError"); }));
  await slideToTheEnd(page);
  assert.match(await page.innerText("#notice"), /cannot keep your work.*Quota/);
  await page.reload();
  await rest(page);
  assert.match(await page.innerText("#notice"), /an earlier state/);
});

test("a huge parameter is drawn, and can be undone", async (t) => {
  const page = await open(t, `${site}#vase`);
  await drag(page, [400, 60], [370, 90]);
  await page.mouse.click(...(await field(page, 0)));
  await page.keyboard.type("1e30\n");
  await rest(page);
  assert.equal(await page.title(), "vase* - sinuate");
  await press(page, "Control+z");
  assert.deepEqual([await page.title(), await page.isVisible("#notice")], ["vase - sinuate", false]);
  await press(page, "Control+y");
  assert.equal(await page.title(), "vase* - sinuate");
});

test("after a rejected shader the processor draws, and the history is still there", async (t) => {
  const rejectOneShader = () => {
    const create = GPUDevice.prototype.createShaderModule;
    GPUDevice.prototype.createShaderModule = function (descriptor) {
      return create.call(this, descriptor.code.includes("MODE = NORMALS") ? { code: "no shader" } : descriptor);
    };
  };
  const page = await open(t, `${site}#gem`, { inWorker: rejectOneShader });
  await page.mouse.click(...(await field(page, 0)));
  await page.keyboard.type("0.5\n");
  await press(page, "m");
  assert.match(await page.innerText("#notice"), /the processor draws from now on/);
  const { data, width } = await rest(page);
  assert.notDeepEqual([...data.subarray(4 * (350 * width + 550)).subarray(0, 3)], [255, 255, 255]);
  await press(page, "Control+z");
  assert.equal(await page.title(), "gem - sinuate");
});

/** Makes the device tell of finished work late, as Firefox does. A long delay keeps the tests free of races. */
function tellLate() {
  const whenDone = GPUQueue.prototype.onSubmittedWorkDone;
  let waiting = 0;
  GPUQueue.prototype.onSubmittedWorkDone = async function () {
    globalThis.mostWaiting = Math.max(globalThis.mostWaiting ?? 0, ++waiting);
    await Promise.all([whenDone.call(this), new Promise((resolve) => setTimeout(resolve, 2000))]);
    waiting--;
  };
}

test("frames do not wait for a browser that is slow to tell of finished work", async (t) => {
  const page = await open(t, arch, { inWorker: tellLate });
  await slideToTheEnd(page);
  assert.ok((await page.workers()[0].evaluate(() => globalThis.mostWaiting)) > 1);
});

test("a link that unpacks to 256 MiB is refused, and the viewer goes on", async (t) => {
  const page = await open(t, link({ scene: " ".repeat(2 ** 28) }));
  await press(page, "Enter");
  assert.equal(await page.title(), "untitled.toml - sinuate");
});

test("on a phone, fingers slide, pinch and orbit", async (t) => {
  const page = await open(t, link({ scene: `${ARCH}[camera]\nazimuth = 0\nelevation = 60\nzoom = 0.4` }), PHONE);
  const sizeAfter = async (from, to) => {
    const [left, top, right, bottom] = extentOf(await swipe(page, from, to), CURVE);
    return { width: right - left, height: bottom - top };
  };
  const [left, top, right] = extentOf(await rest(page), HULL_RANGE);
  const [low, high] = [await sizeAfter([[right, top + 2]], [[left, top + 2]]), await sizeAfter([[left, top + 2]], [[right, top + 2]])];
  assert.ok(high.height > 1.5 * low.height, "the slider");
  const near = await sizeAfter([[155, 230], [235, 230]], [[135, 230], [255, 230]]);
  assert.ok(Math.abs(near.width / high.width - 1.5) < 0.15, `the pinch: ${high.width} became ${near.width}`);
  assert.ok((await sizeAfter([[60, 80]], [[260, 80]])).width < 0.8 * near.width, "the orbit");
});

test("on a phone, a swipe scrolls the panel, two fingers edit nothing, and a tap opens the keyboard", async (t) => {
  const noteFocus = () => addEventListener("touchend", () => (globalThis.focusInTap = document.activeElement.id));
  const page = await open(t, arch, { ...PHONE, inPage: noteFocus });
  const [left, top, right] = extentOf(await rest(page), HULL_RANGE);
  await swipe(page, [[left + 30, top], [right - 30, top]], [[left, top], [right, top]]);
  const [, scrolled] = extentOf(await swipe(page, [[left + 10, top]], [[left + 12, top - 40]]), HULL_RANGE);
  assertNear([top - scrolled], [40]);
  assert.equal(await page.title(), "arch.toml - sinuate");

  await page.touchscreen.tap(...(await field(page, 0)));
  assert.equal(await page.evaluate(() => globalThis.focusInTap), "keys");
  await rest(page);
  await page.keyboard.insertText("1,5");
  await press(page, "Enter");
  assert.deepEqual([await page.title(), await page.evaluate(() => document.activeElement.id)], ["arch.toml* - sinuate", ""]);
});

test("the conformance page passes", async (t) => {
  const page = await open(t, `${site}conform.html`);
  const report = await page.textContent("#report");
  assert.match(report, /\nqct +\d+.* ok\n[^]*wide kernel .* million a second[^]*\npassed$/);
});
