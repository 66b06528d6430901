/** Settles after `duration` ms, or as soon as `signal` is aborted. */
export function pause(duration: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", finish);
      resolve();
    };
    // The runtime prints a warning for a negative one.
    const timer = setTimeout(finish, Math.max(0, duration));
    signal?.addEventListener("abort", finish);
  });
}
