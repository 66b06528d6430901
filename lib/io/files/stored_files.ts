// The files of folders and patterns, as they are when the run starts. None is open unless it is being read.

import { RunError } from "../../errors.ts";
import type { InputSpec } from "../../job.ts";
import { MAX_PARTS } from "../../limits.ts";
import type { Source, StoredPart } from "../parts.ts";
import type { StoredInput } from "../source.ts";
import { FileVersion } from "./file_version.ts";
import { inodeOf } from "./identity.ts";
import { type ListedFile, listerOf } from "./listing.ts";

/** An INPUT that is a file, a folder or a pattern. */
export interface FileInput {
  name: string;
  path: string;
}

export interface FilesOptions {
  /** Whether the run itself writes this file. */
  isOutput(file: ListedFile): boolean;
  warn(message: string): void;
}

/** `spec` is that of the input that they all belong to. */
export async function storedFiles(
  inputs: readonly FileInput[],
  spec: InputSpec,
  options: FilesOptions & { open(spec: InputSpec, version: FileVersion): Promise<StoredInput> },
): Promise<Source> {
  const parts: StoredPart[] = [];
  for (const input of inputs) {
    const listing = (await listerOf(input.path))();
    const files = listing.files.filter((file) => !options.isOutput(file));
    if (files.length === 0) throw nothingFound(input, listing.files.length > 0, listing.subfolder);
    if (listing.subfolder !== undefined) options.warn(subfolderWarning(input, listing.subfolder));
    for (const { path, info } of files) {
      const own = specOfFile(spec, input, path);
      const version = new FileVersion(inodeOf(info));
      parts.push({ kind: "stored", spec: own, size: info.size, open: () => options.open(own, version) });
    }
  }
  return { parts, mostParts: MAX_PARTS, close() {} };
}

/** A file that is named by itself keeps the name that `--names` gave it. */
export function specOfFile(spec: InputSpec, input: FileInput, path: string): InputSpec {
  return { ...spec, name: path === input.path ? input.name : path, source: { kind: "path", path } };
}

export function subfolderWarning(input: FileInput, subfolder: string): string {
  return `${input.name}: the folders in it, such as ${subfolder}, are not read; ${toDescend(input)}`;
}

function nothingFound(input: FileInput, hasOutputs: boolean, subfolder: string | undefined): RunError {
  const cause = hasOutputs
    ? "its only files are those that this command writes; write somewhere else"
    : subfolder !== undefined
    ? `it has no files, but only folders; ${toDescend(input)}`
    : "no such file, and none matches it or lies in it; check the path, or wait for files with --follow";
  return new RunError(`${input.name}: ${cause}`);
}

function toDescend({ path }: FileInput): string {
  return `to read all that lies below it, write '${path.replace(/\/+$/, "")}/**'`;
}
