// The files in a followed log's folder that rotation has made, as they stood at one moment.

import { attempt } from "../failure.ts";
import { inodeOf, splitPath } from "./identity.ts";
import { LogFile, modifiedOf } from "./log_file.ts";
import { parseRotatedName, type RotatedName } from "./rotated_names.ts";

export interface FolderEntry {
  path: string;
  inode: string;
  size: number;
  modified: number;
  /** Absent if it is none that rotation gives. */
  name: RotatedName | undefined;
}

/** Rotation renames one file after another, and has done so since the folder was listed. */
export class FolderChanged extends Error {}

/** Those with the names of rotated files, and the one with this inode under any name. Throws `FolderChanged`. */
export function listRotated(path: string, inode: string | undefined): FolderEntry[] {
  const [entries, again] = [list(path, inode), list(path, inode)];
  const keysOf = (listed: FolderEntry[]): string =>
    listed.map(({ path, inode }) => `${path} ${inode}`).join();
  if (keysOf(entries) !== keysOf(again)) throw new FolderChanged();
  return again;
}

/** Throws `FolderChanged` if the entry's name is no longer its own. */
export function openEntry({ path, inode, name }: FolderEntry): LogFile {
  const compression = name?.compression;
  if (compression !== undefined && compression !== "gz") {
    throw new Error(`${path}: weir inflates only gzip; have the rotation use that`);
  }
  const file = LogFile.open(path, compression === "gz");
  if (file?.inode === inode) return file;
  file?.[Symbol.dispose]();
  throw new FolderChanged();
}

/** Changes when a file is added to the folder, or renamed in it. */
export function folderTime(path: string): number {
  return attempt(() => modifiedOf(Deno.statSync(splitTarget(path)[0]))) ?? 0;
}

function list(path: string, inode: string | undefined): FolderEntry[] {
  const [folder, targetName] = splitTarget(path);
  const [, givenName] = splitPath(path);
  const files = (attempt(() => [...Deno.readDirSync(folder)]) ?? [])
    .filter(({ name }) => name !== targetName)
    .map(({ name }) => ({
      path: `${folder}/${name}`,
      name: parseRotatedName(name, targetName) ?? parseRotatedName(name, givenName),
    }));
  const entriesOf = (isNamed: boolean): FolderEntry[] =>
    files.filter(({ name }) => (name !== undefined) === isNamed).flatMap(({ path, name }) => {
      const info = attempt(() => Deno.lstatSync(path));
      return info?.isFile
        ? { path, name, inode: inodeOf(info), size: info.size, modified: modifiedOf(info) }
        : [];
    });
  const named = entriesOf(true);
  if (inode === undefined || named.some((entry) => entry.inode === inode)) return named;
  return [...named, ...entriesOf(false).filter((entry) => entry.inode === inode)];
}

/** The name may be a link, and then it is the target that is rotated. */
function splitTarget(path: string): [folder: string, name: string] {
  return splitPath(attempt(() => Deno.realPathSync(path)) ?? path);
}
