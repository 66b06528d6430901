// Which files an INPUT names: itself, those of a folder, or those that match a pattern.

import { codeOf, failure } from "../failure.ts";

export interface ListedFile {
  path: string;
  info: Deno.FileInfo;
}

export interface Listing {
  /** By name, with digits as numbers. */
  files: ListedFile[];
  /** Of a folder: one of the folders in it, whose files are left out. */
  subfolder?: string;
}

/** A step of a pattern: a name as it is, a test of names, or any number of folders. */
type Step = string | RegExp | typeof ANY_DEPTH;
const ANY_DEPTH = Symbol("**");

const WILDCARD = /[*?[]/;
/** Of a folder. Programs give such names to markers and to files that are still being written. */
const HIDDEN = /^[._]/;

/** Gives a function that lists the files anew at each call. A file or folder of that very name wins over a pattern. */
export async function listerOf(path: string): Promise<() => Listing> {
  const patterns = lookUp(path) === undefined ? await compile(path) : [];
  return () => {
    const info = lookUp(path);
    if (info?.isDirectory) return listFolder(path);
    if (info?.isFile) return { files: [{ path, info }] };
    const matches = new Set(patterns.flatMap((steps) => [...walk("", steps)]));
    return { files: withInfo([...matches]).filter(({ info }) => info.isFile) };
  };
}

export function listFolder(folder: string): Listing {
  const prefix = folder.endsWith("/") ? folder : `${folder}/`;
  const all = withInfo(
    entriesOf(prefix).filter(({ name }) => !HIDDEN.test(name)).map(({ name }) => prefix + name),
  );
  return {
    files: all.filter(({ info }) => info.isFile),
    subfolder: all.find(({ info }) => info.isDirectory)?.path,
  };
}

/** The libraries that also walk folders read the environment, which weir may not, and pass over errors. */
async function compile(pattern: string): Promise<Step[][]> {
  const choices = pattern.includes("{")
    ? (await import("npm:brace-expansion@5.1.6")).expand(pattern)
    : [pattern];
  if (!WILDCARD.test(pattern)) return choices.map((choice) => choice.split("/"));
  const { default: picomatch } = await import("npm:picomatch@4.0.7/posix.js");
  const options = { nobrace: true, noextglob: true, nonegate: true, posix: true, fastpaths: false };
  function stepOf(text: string): Step {
    if (text === "**") return ANY_DEPTH;
    // To a shell these are ordinary characters, as in `Statement (*).csv`, but not to picomatch.
    return WILDCARD.test(text) ? picomatch.makeRe(text.replace(/(?<!\\)[()|"+]/g, "\\$&"), options) : text;
  }
  return choices.map((choice) => choice.replace(/(?<=^|\/)\*\*$/, "**/*").split("/").map(stepOf));
}

/** `folder` is empty or ends in a slash. As in a shell, `**` follows no links, which could lead in a circle. */
function* walk(folder: string, [step, ...rest]: Step[]): Iterable<string> {
  if (step === ANY_DEPTH) {
    yield* walk(folder, rest);
    for (const { name, isDirectory } of entriesOf(folder)) {
      if (isDirectory && !name.startsWith(".")) yield* walk(`${folder}${name}/`, [step, ...rest]);
    }
    return;
  }
  const names = typeof step === "string"
    ? [step]
    : entriesOf(folder).map(({ name }) => name).filter((name) => step!.test(name));
  for (const name of names) yield* rest.length === 0 ? [folder + name] : walk(`${folder}${name}/`, rest);
}

function entriesOf(folder: string): Deno.DirEntry[] {
  return ifThere(folder || ".", (path) => [...Deno.readDirSync(path)]) ?? [];
}

/** In their order. */
function withInfo(paths: string[]): ListedFile[] {
  return byName(paths).flatMap((path) => {
    const info = lookUp(path);
    return info === undefined ? [] : { path, info };
  });
}

function byName(paths: string[]): string[] {
  // With its length before it, a longer number sorts after a shorter one.
  const keyOf = (path: string): string =>
    path.replace(/0*(\d+)/g, (_, digits) => String(digits.length).padStart(3, "0") + digits) + `\0${path}`;
  return paths.map(keyOf).sort().map((key) => key.slice(key.indexOf("\0") + 1));
}

function lookUp(path: string): Deno.FileInfo | undefined {
  return ifThere(path, Deno.statSync);
}

function ifThere<T>(path: string, look: (path: string) => T): T | undefined {
  try {
    return look(path);
  } catch (thrown) {
    if (["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(codeOf(thrown)!)) return undefined;
    throw failure(path, "read", thrown);
  }
}
