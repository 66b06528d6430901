import assert from "node:assert/strict";
import { testInBrowser } from "../browser/chromium.ts";
import { lacks } from "../docs/shell.ts";
import { assertMentions } from "../support/workspace.ts";
import { netcat, startWithPage } from "./support.ts";

const testPage = lacks("nc") ? (name) => Deno.test.ignore(name, () => {}) : testInBrowser;
const shown = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const textsOf = (page, selector) => page.locator(selector).allTextContents();
const leftOf = async (page, selector) => (await page.locator(selector).boundingBox()).x;

testPage(
  "the page shows the lesser of two watermarks, and then the window firing",
  async (workspace, page) => {
    const requested = [];
    page.on("request", (request) => requested.push(request.url()));
    await page.emulateMedia({ reducedMotion: "reduce" });
    const { weir, url } = await startWithPage(
      workspace,
      "join listen://:0 listen://:0 --names orders,payments -k id -w 10s -d 2s",
    );
    const [orders, payments] = [
      await netcat(workspace, weir, "orders"),
      await netcat(workspace, weir, "payments"),
    ];
    await page.goto(url);
    await shown(page, "#explanation", "No record has come yet");

    await orders.send({ id: "A", ts: 1000 }, { id: "B", ts: 15_000 });
    await shown(page, ".input .watermark", "12999");
    await payments.send({ id: "A", ts: 7000 });
    await shown(page, ".operator .watermark", "4999");
    assert.deepEqual(await textsOf(page, ".watermark"), [
      "watermark 12999",
      "watermark 4999",
      "watermark 4999",
    ]);
    assert.equal(await leftOf(page, ".operator .watermark"), await leftOf(page, ".input-1 .watermark"));
    assert.ok(await leftOf(page, ".operator .watermark") < await leftOf(page, ".input-0 .watermark"));
    assertMentions(
      await page.textContent("#explanation"),
      "0 to 10000 has not fired",
      /payments has got.* 12000 or/,
    );
    assert.deepEqual(await textsOf(page, ".span.next"), ["open window, 2 records"]);

    await payments.send({ id: "C", ts: 12_000 });
    await shown(page, ".span.fired", "fired window, 2 records");
    await shown(page, ".results li", '"right":{"id":"A","ts":7000}');

    await payments.send({ id: "D", ts: 3000 });
    await shown(page, ".input-1 .record.late", "D: 3000 late");

    await Promise.all([orders.close(), payments.close()]);
    await shown(page, "#state", "finished");
    assert.equal(await page.locator(".span.fired").count(), 2);
    assert.deepEqual(requested.filter((address) => !address.startsWith(url)), []);
  },
);

testPage("markup in a record, a key or an input's name stays text", async (workspace, page) => {
  const name = "<img src=x onerror=alert(1)>";
  const markup = "</li><script>alert(2)</script><em>";
  const { weir, url } = await startWithPage(
    workspace,
    `aggregate listen://:0 --names '${name}' -k k --session 1s`,
  );
  const nc = await netcat(workspace, weir, name);
  await page.goto(url);
  await nc.send({ k: markup, ts: 1 }, { k: markup, ts: 5000 }, { k: markup, ts: 2 }, { ts: markup });
  for (const selector of [".results li", ".late li", ".bad li", ".span", ".headline"]) {
    await shown(page, selector, markup);
  }
  await shown(page, ".heading .name", name);
  assert.equal(await page.locator("body img, body script, body em").count(), 0);

  await weir.stop("SIGKILL");
  await shown(page, "#state", "not answering");
});
