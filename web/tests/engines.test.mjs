// The site in the other two browser engines. Neither can draw with WebGPU on a machine without a GPU.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import puppeteer from "puppeteer-core";

import { arch, assertNear, curveIn, program, slideToTheEnd } from "./support.mjs";
import { openWebKit } from "./webkit.mjs";

/** Playwright wants a build of its own, so Puppeteer drives Debian's, with the methods that the tests use. */
async function openFirefox(t) {
  const extraPrefsFirefox = { "dom.webgpu.enabled": false };
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: program("firefox-esr"), headless: false, extraPrefsFirefox });
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.setViewport({ width: 1000, height: 600 });
  page.setDefaultTimeout(120_000);
  page.on("dialog", (dialog) => dialog.accept());
  const frame = {
    waitForSelector: (selector) => page.waitForSelector(selector),
    getAttribute: (selector, name) => page.$eval(selector, (element, name) => element.getAttribute(name), name),
    textContent: (selector) => page.$eval(selector, (element) => element.textContent),
  };
  return {
    goto: (url) => page.goto(url),
    reload: () => page.reload(),
    frames: () => [frame],
    waitForTimeout: sleep,
    screenshot: async () => Buffer.from(await page.screenshot()),
    mouse: page.mouse,
  };
}

for (const [name, openBrowser] of Object.entries({ Firefox: openFirefox, WebKit: openWebKit })) {
  test(`in ${name}, the site draws, a slider works, and the edit survives a reload`, async (t) => {
    const page = await openBrowser(t);
    await page.goto(arch);
    const [before, after] = [await curveIn(page), await slideToTheEnd(page)];
    assert.ok(after[1] + 30 < before[1], `${before} became ${after}`);
    await page.reload();
    assertNear(await curveIn(page), after);
  });
}
