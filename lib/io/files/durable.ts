// A new file survives a power cut only once the folder that names it has been synced too.

import { codeOf } from "../failure.ts";
import { splitPath } from "./identity.ts";

/** A folder may be closed to reading, and some file systems cannot sync one. Nothing more can be done then. */
const CANNOT_BE_SYNCED = ["EACCES", "EINVAL", "ENOTSUP", "EOPNOTSUPP"];

export function syncFolder(path: string): void {
  try {
    using folder = Deno.openSync(path);
    folder.syncSync();
  } catch (thrown) {
    if (!CANNOT_BE_SYNCED.includes(codeOf(thrown) ?? "")) throw thrown;
  }
}

export function syncFolderOf(path: string): void {
  syncFolder(splitPath(path)[0]);
}

/** Like `mkdir -p`. Gives the folders that have gained an entry. */
export function makeFolders(path: string, mode?: number): string[] {
  const changed: string[] = [];
  for (let folder = path; isMissing(folder) && !changed.includes(splitPath(folder)[0]);) {
    changed.push(folder = splitPath(folder)[0]);
  }
  Deno.mkdirSync(path, { recursive: true, mode });
  return changed;
}

function isMissing(path: string): boolean {
  try {
    Deno.statSync(path);
    return false;
  } catch (thrown) {
    return codeOf(thrown) === "ENOENT";
  }
}
