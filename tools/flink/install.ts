// Fetches Flink's jars by package name: the distribution from PyPI, the rest from Maven Central.

import { join } from "node:path";
import { installOnce, run } from "../java/programs.ts";

const VERSION = "2.2.1";
const ADDITIONS = [`flink-sql-gateway:${VERSION}`, "flink-sql-connector-kafka:5.0.0-2.2"];

/** Gives the class path, and installs into `home` first unless that has been done. */
export async function installFlink(home: string): Promise<string> {
  const jars = join(home, `flink-${VERSION}-kafka`);
  await installOnce(jars, async (staging) => {
    const staged = join(staging, "pyflink", "lib");
    const distribution = `apache-flink-libraries==${VERSION}`;
    await run(
      "python3",
      ["-m", "pip", "install", "-q", "--no-deps", "--target", staging, distribution],
      home,
    );
    for (const addition of ADDITIONS) {
      const artifact = `-Dartifact=org.apache.flink:${addition}`;
      await run("mvn", ["-q", "-B", "dependency:copy", artifact, `-DoutputDirectory=${staged}`], home);
    }
    return staged;
  });
  return join(jars, "*");
}
