// The page of a job that is not going well.

import assert from "node:assert/strict";
import { testInBrowser } from "../browser/chromium.ts";
import { assertMentions } from "../support/workspace.ts";
import { startOnListeners, startWithPage, statusWhen } from "./support.ts";

const shown = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

testInBrowser("while stdout is not read, the page blames it and no input", async (workspace, page) => {
  const { weir, url, clients: [a, b] } = await startOnListeners(workspace, "union -t ts", "a", "b");
  await a.send({ ts: 1e6 });
  b.send(...Array.from({ length: 5000 }, (_, ts) => ({ ts, padding: "x".repeat(1000) })));
  await page.goto(url);
  await shown(page, ".headline", "waits for stdout");
  assert.equal(await page.locator(".slowest, .track .needed").count(), 0);
  assert.equal((await statusWhen(url, ({ sinks }) => sinks[0].blocked)).held_back_by, null);

  await weir.out.until('"ts":4998');
  await shown(page, ".input-1 .slowest", "holds time back");
});

testInBrowser(
  "a malformed first line shows at once, and a failure with its error",
  async (workspace, page) => {
    const { weir, url } = await startWithPage(workspace, "aggregate -w 1s --quiet");
    await page.goto(url);
    await weir.write("{broken\n");
    await shown(page, ".warnings li", "{broken");

    const { code, err } = await weir.finish();
    assert.equal(code, 1);
    await shown(page, "#state", "failed");
    assertMentions(await page.textContent("#explanation"), err.match(/weir: (-:1: .*)/)[1]);
  },
);

testInBrowser("a slow browser shows its view's age, and then the newest", async (workspace, page) => {
  const { weir, url } = await startWithPage(workspace, "union");
  await page.goto(url);
  await shown(page, "#age", "as of now");
  const held = Promise.withResolvers();
  await page.route("**/view", held.resolve, { times: 1 });
  const request = await held.promise;
  for (let n = 1; n <= 5; n++) {
    await weir.send({ n });
    await weir.out.until(`{"n":${n}}`);
  }
  await shown(page, "#state.over + #age", /as of \d+ s ago/);

  const firstDrawn = page.waitForFunction(() => document.querySelectorAll(".results li").length);
  await request.continue();
  assert.equal(await (await firstDrawn).jsonValue(), 5);
  await shown(page, "#state.live", "running");
});

testInBrowser(
  "in a narrow window no panel moves, and a late record names its window",
  async (workspace, page) => {
    const command = "join -k id -w 10s -d 2s";
    const { url, clients: [orders, payments] } = await startOnListeners(
      workspace,
      command,
      "orders",
      "payments",
    );
    await page.setViewportSize({ width: 375, height: 800 });
    await page.goto(url);
    await shown(page, ".headline", "No record has come yet");
    const tops = () => page.$$eval("#timeline, #graph, #sink-0", (all) => all.map((it) => it.offsetTop));
    const before = await tops();
    const steps = [
      [orders, 1000, ".input-0 .watermark", "-1001"],
      [payments, 7000, ".input-1 .watermark", "4999"],
      [orders, 25_000, ".input-0 .watermark", "22999"],
      [payments, 16_000, ".input-1 .watermark", "13999"],
      [payments, 3000, ".late li", "3000 belongs to the window from 0 to 10000"],
    ];
    for (const [client, ts, selector, text] of steps) {
      await client.send({ id: "A", ts });
      await shown(page, selector, text);
      assert.deepEqual(await tops(), before);
    }
  },
);
