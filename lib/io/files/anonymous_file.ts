/** Calls `open` on a new private file in `dir` or the system's folder, and removes its name, so that it ends with the run. */
export function openAnonymous<T>(dir: string | undefined, prefix: string, open: (path: string) => T): T {
  if (dir !== undefined) Deno.mkdirSync(dir, { recursive: true });
  const path = Deno.makeTempFileSync({ dir, prefix });
  try {
    return open(path);
  } finally {
    Deno.removeSync(path);
  }
}
