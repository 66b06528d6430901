// Opens a report in the browser, and reads what it shows.

import assert from "node:assert/strict";

/** `files` are by name. The first two are the inputs, unless `flags` starts with others. */
export async function open({ run, path }, page, files, flags) {
  for (const [name, text] of Object.entries(files)) Deno.writeTextFileSync(path(name), text);
  const inputs = flags.startsWith("-")
    ? Object.keys(files).slice(0, 2).map((name) => `'${name}'`).join(" ")
    : "";
  const { code, err } = await run(`weir reconcile ${inputs} ${flags} -o out --report report.html`);
  assert.ok(code === 0 || code === 3, err);
  await page.goto(`file://${path("report.html")}`);
  return err;
}

export const keysShown = (page) =>
  page.locator(".list tbody:visible tr:first-child td:nth-child(4)").allTextContents();

export async function sortBy(page, heading) {
  await page.locator(".list thead").getByText(heading).click();
  return keysShown(page);
}

export const rowsOf = (page, table) =>
  page.locator(`${table} tbody tr`).evaluateAll((rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim()).filter(Boolean).join(" | "))
  );

/** In units of 10^−6. */
export function unitsOf(decimal) {
  const [whole, fraction = ""] = decimal.split(".");
  return BigInt(whole + fraction.padEnd(6, "0"));
}

export const sum = (values) => values.reduce((a, b) => a + b, 0n);
