// The manual's pages, and the code blocks in them.

import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "..", "..");

/** Paths from the root. */
export const PAGES = [
  "README.md",
  "examples/README.md",
  ...[...Deno.readDirSync(join(ROOT, "docs"))].map(({ name }) => `docs/${name}`)
    .filter((path) => path.endsWith(".md")).sort(),
];

export function readPage(page: string): string {
  return Deno.readTextFileSync(join(ROOT, page));
}

/** The text from a heading to the next one of the second level. */
export function section(text: string, heading: string): string {
  const [, rest] = text.split(`\n## ${heading}\n`);
  if (rest === undefined) throw new Error(`there is no heading "${heading}"`);
  return rest.split("\n## ")[0];
}

/** The cells of the first table, row by row, from its head on. */
export function firstTable(text: string): string[][] {
  const [head, _rule, ...rows] = /(^\|.*\n)+/m.exec(text)[0].trimEnd().split("\n");
  return [head, ...rows].map((row) =>
    row.split("|").slice(1, -1).map((cell) => cell.trim().replaceAll("`", ""))
  );
}

export function blocks(text: string, language: string): { line: number; body: string }[] {
  return [...text.matchAll(/^( *)```(\w*)\n(.*?)^\1```$/gms)].filter((match) => match[2] === language)
    .map(({ 1: indent, 3: body, index }) => ({
      line: text.slice(0, index).split("\n").length,
      body: body.replace(new RegExp(`^${indent}`, "gm"), ""),
    }));
}

/** A console block's commands, each with the output shown. A command goes on after a closing `\` or `|`. */
export function exchanges(body: string): { command: string; stdout: string }[] {
  const [before, ...parts] = body.split(/^\$ /m);
  if (before !== "") throw new Error(`a console block must start with "$ ":\n${body}`);
  return parts.map((part) => {
    const [command] = /^(?:.*[\\|]\n)*.*\n/.exec(part);
    return { command, stdout: part.slice(command.length) };
  });
}
