// What the driver needs from an output, whatever it is written to.

/** The reader has gone, as `head` does when it has had enough. That is no failure. */
export class ReaderGone extends Error {
  override name = "ReaderGone";
}

/** At most one call is under way at a time. Failures are `ReaderGone`, or a `RunError` that names the sink. */
export interface ByteSink {
  /** Starts at once and writes everything. The caller leaves `bytes` alone until it settles. */
  write(bytes: Uint8Array): Promise<void>;
  /** Makes a regular file durable and gives its length. Other sinks give `undefined`. */
  sync(): Promise<number | undefined>;
  close(): Promise<void>;
}
