import { fuzz, TARGETS } from "./fuzz.ts";

for (const target of TARGETS) {
  Deno.test(`a short fuzz run finds no fault in ${target.name}`, () => fuzz(target, 1, 300));
}
