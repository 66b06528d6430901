// Telling whether two names mean one regular file. Identities are opaque, and equal exactly when they do.

import { codeOf } from "./failure.ts";

const MAX_LINKS = 40;
const PLACE_PREFIX = "path:";

/** Follows links. `undefined` for what is not, and will not become, a regular file. */
export function fileIdentity(path: string): string | undefined {
  try {
    const info = Deno.statSync(path);
    return info.isFile ? identityOf(info, path) : undefined;
  } catch (thrown) {
    // Any other trouble is reported, with its cause, when the path is opened.
    return codeOf(thrown) === "ENOENT" ? placeIdentity(path) : undefined;
  }
}

/** Of standard input or output, if it is redirected to a regular file. This loads `node:fs`, which is slow. */
export async function descriptorIdentity(fd: 0 | 1): Promise<string | undefined> {
  const info = (await import("node:fs")).fstatSync(fd);
  return info.isFile() ? `${info.dev}:${info.ino}` : undefined;
}

export function identityOf(info: Deno.FileInfo, path: string): string {
  return info.ino ? `${info.dev}:${info.ino}` : placeIdentity(path);
}

/** The identity that `path` has, or had, before a file is made there. */
export function placeIdentity(path: string): string {
  return PLACE_PREFIX + resolve(path, MAX_LINKS);
}

export function isPlaceIdentity(identity: string): boolean {
  return identity.startsWith(PLACE_PREFIX);
}

export function splitPath(path: string): [folder: string, name: string] {
  const trimmed = path.replace(/(?<=.)\/+$/, "");
  const slash = trimmed.lastIndexOf("/");
  return [slash < 0 ? "." : trimmed.slice(0, slash) || "/", trimmed.slice(slash + 1)];
}

/** Like `realpath -m`: the parts that exist are resolved, and the others normalised. */
function resolve(path: string, linksLeft: number): string {
  const real = attempt(() => Deno.realPathSync(path));
  if (real !== undefined) return real;
  const [folder, name] = splitPath(path);
  if (folder === path) return path;
  const target = linksLeft > 0 ? attempt(() => Deno.readLinkSync(path)) : undefined;
  if (target !== undefined) {
    return resolve(target.startsWith("/") ? target : `${folder}/${target}`, linksLeft - 1);
  }
  const parent = resolve(folder, linksLeft);
  if (name === ".") return parent;
  return name === ".." ? splitPath(parent)[0] : `${parent === "/" ? "" : parent}/${name}`;
}

function attempt(lookUp: () => string): string | undefined {
  try {
    return lookUp();
  } catch {
    return undefined;
  }
}
