// Running the programs that install and set up a server, and the tests that use it.

import { dirname } from "node:path";

export async function run(program: string, args: string[], cwd: string): Promise<void> {
  let result: Deno.CommandOutput;
  try {
    result = await new Deno.Command(program, { args, cwd }).output();
  } catch (cause) {
    throw new Error(`cannot run ${program}: install it, and put it on the PATH`, { cause });
  }
  if (result.success) return;
  const said = new TextDecoder().decode(result.stdout) + new TextDecoder().decode(result.stderr);
  throw new Error(`${program} ${args.join(" ")} failed:\n${said}`);
}

/** Makes the folder `jars`, unless it is there. `fetch` fills a folder within `staging`, and gives its path. */
export async function installOnce(jars: string, fetch: (staging: string) => Promise<string>): Promise<void> {
  if (await Deno.stat(jars).catch(() => undefined)) return;
  console.error(`Installing ${jars}`);
  await Deno.mkdir(dirname(jars), { recursive: true });
  const staging = await Deno.makeTempDir({ dir: dirname(jars), prefix: "install-" });
  try {
    // Last, so that an install that was cut off is never taken for a whole one.
    await Deno.rename(await fetch(staging), jars);
  } finally {
    await Deno.remove(staging, { recursive: true });
  }
}

/** Gives the exit code. */
export async function runTests(folder: string, testArgs: string[], signal: AbortSignal): Promise<number> {
  const args = ["test", "-A", "--no-check", folder, ...testArgs];
  return (await new Deno.Command(Deno.execPath(), { args, signal }).spawn().status).code;
}
