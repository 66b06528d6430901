// Inputs and sinks as addresses for the cluster.

import { resolve } from "node:path";
import { UsageError } from "../errors.ts";
import type { InputSpec, SinkAddress } from "../job.ts";
import { refusal } from "./refusals.ts";

const HAS_SCHEME = /^[a-z][a-z\d+.-]*:\/\//i;
/** Flink would read such a file or folder as empty, without a word. */
const HIDDEN = /\/[._][^/]*\/*$/;

export function inputUri({ name, source }: InputSpec): string {
  if (source.kind === "path" && !isLocalPipe(source.path)) return uriOf(source.path);
  if (source.kind === "parts") {
    throw refusal("a list of INPUTs", "where an input is one file or folder", "name their folder");
  }
  const what = source.kind === "stdin" ? "standard input" : `the input ${name}`;
  throw refusal(what, "which reads no local pipe or socket", "save it to a file that the cluster can reach");
}

export function sinkUri(flag: string, sink: SinkAddress): string {
  if (sink.kind === "path" && !isLocalPipe(sink.path)) return uriOf(sink.path);
  if (sink.kind === "kafka") {
    throw refusal(`${flag} to a topic`, "which writes files from files", "read topics, or name a folder");
  }
  throw new UsageError(
    `Flink writes part files into a folder, not to a pipe or socket; add ${flag} DIR, a new folder that the cluster can reach`,
  );
}

/** A path with no scheme means what it means here, as the cluster's working directory is not the user's. */
export function uriOf(path: string): string {
  if (path.includes("\\")) throw refusal(`the path ${path}`, "which reads \\ as /", "rename it");
  const uri = HAS_SCHEME.test(path) ? path : `file://${resolve(path)}`;
  if (HIDDEN.test(uri)) {
    throw refusal(`the path ${path}`, "which passes over names that start with . or _", "rename it");
  }
  return uri;
}

/** Whether `inner` is `outer` or lies in it. */
export function isWithin(inner: string, outer: string): boolean {
  const asFolder = (uri: string) => uri.replace(/\/*$/, "/");
  return asFolder(inner).startsWith(asFolder(outer));
}

function isLocalPipe(path: string): boolean {
  if (/^\/(dev|proc)\/(?!shm\/)/.test(path)) return true;
  try {
    const { isFile, isDirectory } = Deno.statSync(path);
    return !isFile && !isDirectory;
  } catch {
    // The path need not exist on this machine.
    return false;
  }
}
