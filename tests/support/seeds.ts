// Seeded cases. WEIR_SEED sets the first seed, and WEIR_CASES how many cases each test runs.

import { crc32 } from "node:zlib";
import { Random } from "../fuzz/random.ts";
import { testInFolder } from "../io/support.ts";

/** `body` is given a generator and an empty folder, and may `note` what a failure should show. */
export function testSeeds(name, usualCases, body) {
  const first = Number(Deno.env.get("WEIR_SEED") ?? 1);
  const cases = Number(Deno.env.get("WEIR_CASES") ?? usualCases);
  testInFolder(name, async (parent) => {
    for (let seed = first; seed < first + cases; seed++) {
      const folder = Deno.makeTempDirSync({ dir: parent });
      const notes = [];
      try {
        // With the name in it, each test meets other cases.
        await body(new Random(crc32(`${name} ${seed}`)), folder, (text) => notes.push(text));
      } catch (cause) {
        throw new Error([`fails with WEIR_SEED=${seed} WEIR_CASES=1`, ...notes].join("\n"), { cause });
      }
      Deno.removeSync(folder, { recursive: true });
    }
  });
}
