import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { PAGES, readPage, ROOT } from "./pages.ts";
import { exists } from "./shell.ts";

function proseOf(page: string): string {
  return readPage(page).replace(/^ *```.*?^ *```$/gms, "");
}

/** Those within the repository, with paths from its root. */
function linksOf(page: string): { path: string; anchor?: string }[] {
  return [...proseOf(page).replace(/`[^`\n]*`/g, "").matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g)]
    .map(([, path, anchor]) => ({ path: path ? join(dirname(page), path) : page, anchor }));
}

/** As GitHub makes them. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)]
    .map(([, heading]) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

Deno.test("every link leads to a file, and to a heading in it", () => {
  const broken = PAGES.flatMap((page) =>
    linksOf(page)
      .filter(({ path, anchor }) => !exists(join(ROOT, path)) || anchor && !anchorsOf(path).includes(anchor))
      .map((link) => ({ page, ...link }))
  );
  assert.deepEqual(broken, []);
});

Deno.test("the README links to every page", () => {
  const linked = ["README.md", ...linksOf("README.md").map(({ path }) => path)];
  assert.deepEqual(PAGES.filter((page) => !linked.includes(page)), []);
});

Deno.test("every source file and folder that the manual names is there", () => {
  const named = PAGES.flatMap((page) =>
    readPage(page).match(/(?<=`)(lib|ops|tests|bench|bin)\/[a-z\d_/.]+(?=`)/g) ?? []
  );
  assert.ok(named.length > 0);
  assert.deepEqual(named.filter((path) => !exists(join(ROOT, path))), []);
});
