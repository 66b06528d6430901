// Tests of pages, in the system's Chromium.

import assert from "node:assert/strict";
import { testWeirWith } from "../support/workspace.ts";

/** Only so that a hang fails by name. No page comes near it, even on a loaded machine. */
const HANG_MS = 120_000;

/**
 * Like `testWeir`, but `body` is also given a Playwright page. The test fails if a script of that page throws,
 * or if the browser reports an error, such as a refusal by the page's content security policy.
 */
export function testInBrowser(name, body) {
  testWeirWith(["chromium"], name, (workspace) => withPage((page) => body(workspace, page)));
}

async function withPage(body) {
  const { chromium } = await import("npm:playwright-core@1.66.1");
  const browser = await chromium.launch({ executablePath: await pathOf("chromium"), timeout: HANG_MS });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
    page.setDefaultTimeout(HANG_MS);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => {
      // A server that has ended is no fault of its page.
      if (message.type() === "error" && !message.text().includes("net::ERR_")) errors.push(message.text());
    });
    await body(page);
    assert.deepEqual(errors, []);
  } finally {
    await browser.close();
  }
}

async function pathOf(program) {
  const { stdout } = await new Deno.Command("sh", { args: ["-c", 'command -v "$0"', program] }).output();
  return new TextDecoder().decode(stdout).trim();
}
