// The system's errors as one line: place, cause and remedy.

import { messageOf, RunError } from "../errors.ts";

const EXPLANATIONS: Record<string, string> = {
  ENOENT: "no such file or folder; check the path",
  ENOTDIR: "a part of the path is not a folder; check the path",
  EISDIR: "it is a folder; name a file",
  EACCES: "permission denied; check the permissions, or run as another user",
  EPERM: "the system does not permit it; check the permissions",
  EROFS: "the file system is read-only; write somewhere else",
  ENOSPC: "no space left on the device; free some, or write somewhere else",
  EDQUOT: "the disk quota is used up; free some space, or write somewhere else",
  EFBIG: "the file has reached the size that `ulimit -f` allows; raise that limit",
  EMFILE: "too many open files; raise `ulimit -n`",
  EADDRINUSE: "the port is in use; stop the program that has it, or choose another",
  EADDRNOTAVAIL: "this machine has no such address; use 127.0.0.1, or 0.0.0.0 for all of its addresses",
  ECONNREFUSED: "connection refused",
  ECONNRESET: "connection reset by the peer, so data may be missing",
  ETIMEDOUT: "the peer does not answer; check that its machine is up, and can be reached",
};

/** Deno gives only the numbers of these, in its messages. They are the same on Linux and macOS. */
const UNNAMED_ERRORS: Record<string, string> = { 24: "EMFILE", 27: "EFBIG" };

const SPECIAL_PATH_CLOSED = "Deno keeps this special path closed; name the file itself, " +
  "or go through a pipe: `-`, <(cat PATH) or >(cat > PATH)";
const SHARED_MEMORY_CLOSED = "Deno keeps /dev/shm closed; use a folder in memory that is not below /dev, " +
  "such as $XDG_RUNTIME_DIR, or for one file a pipe: <(cat PATH) or >(cat > PATH)";

/** The system's name for an error, such as `ENOENT`. */
export function codeOf(thrown: unknown): string | undefined {
  const code = (thrown as { code?: unknown } | null)?.code;
  return typeof code === "string"
    ? code
    : UNNAMED_ERRORS[/\(os error (\d+)\)/.exec(messageOf(thrown))?.[1] ?? ""];
}

/** Whether Deno's permissions forbid it. It goes by the name, because the library also runs in Node. */
export function isDenied(thrown: unknown): thrown is Error {
  return thrown instanceof Error && thrown.name === "NotCapable";
}

export function causeOf(thrown: unknown): string {
  if (isDenied(thrown) && thrown.message.includes("all access")) {
    return thrown.message.includes('"/dev/shm') ? SHARED_MEMORY_CLOSED : SPECIAL_PATH_CLOSED;
  }
  return EXPLANATIONS[codeOf(thrown) ?? ""] ?? messageOf(thrown).split("\n", 1)[0]!;
}

/** `action` completes "cannot …". An error that already names its place is kept. */
export function failure(place: string, action: string, thrown: unknown): RunError {
  if (thrown instanceof RunError) return thrown;
  return new RunError(`${place}: cannot ${action}: ${causeOf(thrown)}`, { cause: thrown });
}

/** Gives `undefined` if the file that `work` looks for is not there. */
export function unlessMissing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    if (codeOf(thrown) === "ENOENT") return undefined;
    throw thrown;
  }
}

export function statIfThere(path: string): Deno.FileInfo | undefined {
  return unlessMissing(() => Deno.statSync(path));
}

/** Gives `undefined` on any failure: a file may be gone at any moment, or be closed to this user. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Marks work started ahead of time, whose failure is for whoever awaits it later, if anyone does. */
export function inBackground<T>(work: Promise<T>): Promise<T> {
  work.catch(() => {});
  return work;
}
