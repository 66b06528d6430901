// The two ways in which a run is refused or fails. Each message is one line: place, cause and remedy.

/** The command cannot be run as written. Nothing has been read or written. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** The run cannot go on. */
export class RunError extends Error {
  override name = "RunError";
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
