// Telling whether two names mean one regular file. Identities are opaque, and equal exactly when they do.

import { attempt, codeOf } from "../failure.ts";
import { fileOfDescriptor, launcherSays } from "../launcher.ts";

const MAX_LINKS = 40;
const PLACE_PREFIX = "path:";
const BEFORE_PATH = "\0";

/** What another thread needs in order to open the same file. */
export interface FileLocation {
  path: string;
  inode: string;
}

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

/** Of a standard stream, if it is redirected to a regular file. This may load `node:fs`, which is slow. */
export async function descriptorIdentity(fd: 0 | 1 | 2): Promise<string | undefined> {
  if (launcherSays(`no-file-${fd}`)) return undefined;
  const told = fileOfDescriptor(fd);
  if (told !== undefined && isExact(told.ino)) return inodeOf({ ...told, birthtime: null });
  const info = (await import("node:fs")).fstatSync(fd);
  return info.isFile() ? inodeOf(info) : undefined;
}

export function identityOf(info: Deno.FileInfo, path: string): string {
  // A file with one link has one real path, which tells what a rounded number cannot.
  const needsPath = !isExact(info.ino) && (info.nlink ?? 1) <= 1;
  return needsPath ? inodeOf(info) + BEFORE_PATH + resolve(path, MAX_LINKS) : inodeOf(info);
}

/**
 * It stays the same when a file is renamed. Deno rounds numbers above 2^53, as overlay and network file systems
 * give, so files that were made at one moment may share it.
 */
export function inodeOf({ dev, ino, birthtime }: Pick<Deno.FileInfo, "dev" | "ino" | "birthtime">): string {
  return isExact(ino) ? `${dev}:${ino}` : `${dev}:${ino}:${birthtime?.getTime() ?? 0}`;
}

/** Like `files.get`, but the identity of a descriptor has no path, and stands for any with its inode. */
export function findFile<T>(files: Map<string, T>, identity: string): T | undefined {
  const [inode] = identity.split(BEFORE_PATH);
  const withPath = (): string | undefined =>
    files.keys().find((key) => key.startsWith(identity + BEFORE_PATH));
  return files.get(identity) ?? files.get(inode!) ?? files.get(withPath() ?? identity);
}

function isExact(inode: number | null): boolean {
  return Number.isSafeInteger(inode) && inode !== 0;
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
