// Fetches Flink's jars by package name: the distribution from PyPI, the SQL Gateway from Maven Central.

import { join } from "node:path";

const VERSION = "2.2.1";

/** Gives the class path, and installs into `home` first unless that has been done. */
export async function installFlink(home: string): Promise<string> {
  const jars = join(home, `flink-${VERSION}`);
  if (!(await Deno.stat(jars).catch(() => undefined))) {
    console.error(`Installing Apache Flink ${VERSION} into ${home}`);
    await Deno.mkdir(home, { recursive: true });
    const staging = await Deno.makeTempDir({ dir: home, prefix: "install-" });
    try {
      const staged = join(staging, "pyflink", "lib");
      const distribution = `apache-flink-libraries==${VERSION}`;
      await run(
        "python3",
        ["-m", "pip", "install", "-q", "--no-deps", "--target", staging, distribution],
        home,
      );
      const gateway = `-Dartifact=org.apache.flink:flink-sql-gateway:${VERSION}`;
      await run("mvn", ["-q", "-B", "dependency:copy", gateway, `-DoutputDirectory=${staged}`], home);
      // Last, so that an install that was cut off is never taken for a whole one.
      await Deno.rename(staged, jars);
    } finally {
      await Deno.remove(staging, { recursive: true });
    }
  }
  return join(jars, "*");
}

async function run(program: string, args: string[], cwd: string): Promise<void> {
  let result: Deno.CommandOutput;
  try {
    result = await new Deno.Command(program, { args, cwd }).output();
  } catch (cause) {
    throw new Error(`cannot run ${program}: installing Flink needs Python with pip, and Maven`, { cause });
  }
  if (result.success) return;
  const said = new TextDecoder().decode(result.stdout) + new TextDecoder().decode(result.stderr);
  throw new Error(`${program} ${args.join(" ")} failed:\n${said}`);
}
