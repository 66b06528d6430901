// Small things that every kind of input and sink does with bytes and waiting.

export const NEWLINE = 0x0a;
/** Never part of UTF-8, so a line that holds it is reported as bad. */
export const UNDECODABLE = 0xff;
/** The start of a line may be valid on its own, as `12` of `1234` is, so it is ended as damaged. */
export const BROKEN_LINE_END: Uint8Array = Uint8Array.of(UNDECODABLE, NEWLINE);
export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function concat(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Settles after `duration` ms, or as soon as `signal` is aborted. */
export function pause(duration: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", finish);
      resolve();
    };
    const timer = setTimeout(finish, duration);
    signal?.addEventListener("abort", finish);
  });
}
