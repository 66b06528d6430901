import { deepStrictEqual as same, ok, throws } from "node:assert/strict";
import { zoneNamed } from "../../lib/time/zone.ts";
import { RULES_VERSION } from "../../lib/time/zone_data.ts";

const HOUR = 3_600_000;

Deno.test("British Columbia stays on summer time from 2026", () => {
  const vancouver = zoneNamed("america/vancouver");
  same(vancouver.instantOf(Date.UTC(2025, 11, 21, 12)), Date.UTC(2025, 11, 21, 20));
  same(vancouver.instantOf(Date.UTC(2026, 11, 21, 12)), Date.UTC(2026, 11, 21, 19));
});

Deno.test("summer time goes on past the years that the rules list", () => {
  const berlin = zoneNamed("Europe/Berlin");
  for (const year of [2498, 2499, 2500, 9999]) {
    same([0, 6].map((month) => berlin.offsetAt(Date.UTC(year, month, 2)) / HOUR), [1, 2]);
  }
});

Deno.test("a zone is an offset or a known name", () => {
  same(["+05:30", "-0300", "Etc/GMT+5"].map((name) => zoneNamed(name).offsetAt(0) / HOUR), [5.5, -3, -5]);
  for (const name of ["No/Where", "constructor", "__proto__", "+24:00", ""]) {
    throws(() => zoneNamed(name), RangeError);
  }
});

Deno.test("the manual states the version of the rules", () => {
  ok(
    Deno.readTextFileSync(new URL("../../docs/times.md", import.meta.url)).includes(`IANA ${RULES_VERSION}`),
  );
});
