// Debian's WebKit through WebDriver, with the few methods of Playwright's pages that the tests use.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/** Waiting for longer than this, in milliseconds, turns a hang into a failure. */
const DEADLINE = 120_000;

async function eventually(what, look) {
  for (const start = Date.now(); Date.now() - start < DEADLINE; await sleep(100)) {
    if (await look()) return;
  }
  throw new Error(`it never happened that ${what}`);
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function openWebKit(test) {
  const port = await freePort();
  const driver = spawn("WebKitWebDriver", [`--port=${port}`], { stdio: "ignore", detached: true });
  // The browser is in the driver's process group.
  test.after(() => process.kill(-driver.pid));
  const request = async (path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, body && { method: "POST", body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  };
  await eventually("the driver answered", () => request("status").catch(() => false));
  const { sessionId } = await request("session", { capabilities: { alwaysMatch: { unhandledPromptBehavior: "accept" } } });
  const command = (path, body) => request(`session/${sessionId}/${path}`, body);
  await command("window/rect", { width: 1000, height: 700 });

  const run = (script, ...args) => command("execute/sync", { script, args });
  const act = (action) => command("actions", { actions: [{ type: "pointer", id: "mouse", actions: [action] }] });
  const page = {
    goto: (url) => command("url", { url }),
    reload: () => command("refresh", {}),
    frames: () => [page],
    waitForTimeout: sleep,
    async waitForSelector(selector) {
      await eventually(selector, () => run("return !!document.querySelector(arguments[0])", selector)).catch(async (error) => {
        throw new Error(`${error.message}; the page is ${await run("return document.body.outerHTML")}`);
      });
    },
    getAttribute: (selector, name) => run("return document.querySelector(arguments[0]).getAttribute(arguments[1])", selector, name),
    textContent: (selector) => run("return document.querySelector(arguments[0]).textContent", selector),
    screenshot: async () => Buffer.from(await command("screenshot"), "base64"),
    mouse: {
      move: (x, y) => act({ type: "pointerMove", x, y }),
      down: () => act({ type: "pointerDown", button: 0 }),
      up: () => act({ type: "pointerUp", button: 0 }),
    },
  };
  return page;
}
