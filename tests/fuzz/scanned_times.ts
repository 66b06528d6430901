// The scanners' templates against the reference reader, on files long enough for templates to be learnt and used.

import { Buffer } from "node:buffer";
import { compareScanners } from "./both_scanners.ts";
import type { Target } from "./random.ts";

/** `%-d` and the like have no leading zero. */
const DATES = [
  ...["%Y-%m-%d", "%Y/%m/%d", "%Y.%-m.%-d", "%d.%m.%Y", "%-d.%-m.%Y", "%d/%m/%Y", "%-m/%-d/%Y", "%m-%d-%Y"],
  ...["%Y%m%d", "%d/%b/%Y", "%b %-d, %Y", "%-d %B %Y", "%Y %b %d", "%Y-%d-%m"],
];
const CLOCKS = [
  ...["", " %H:%M", " %-H:%M", "T%H:%M:%S", " %H:%M:%S", ":%H:%M:%S", " %H.%M.%S", "%H%M%S", "T%H%M%S"],
  ...[" %H:%M:%S.%f", " %H:%M:%S,%f", " %-I:%M %p", " %I:%M:%S%p"],
];
const MARKS = [[""], [""], ["Z"], [" UTC"], ["+0100", "+0200"], [" -03:30"], ["+00"], [" CET", " CEST"], [
  " CST",
], [" GMT+0100"]];
/** Lines this long fill the first batch, which is scanned before anything is learnt, with a few thousand. */
const FILLER = "x".repeat(100);

function spell(random, format) {
  const year = random.chance(0.02) ? random.pick([1, 1969, 2100]) : random.integer(2023, 2024);
  const [month, day, hour] = [random.integer(1, 12), random.integer(1, 31), random.integer(0, 23)];
  const name = new Date(2024, month - 1).toLocaleString("en", { month: "long" });
  const numbers = {
    m: month,
    d: day,
    H: hour,
    I: hour % 12 || 12,
    M: random.pick([0, 30, 59]),
    S: random.pick([0, 7, 59, 60]),
  };
  const texts = {
    Y: String(year).padStart(4, "0"),
    b: name.slice(0, 3),
    B: name,
    p: hour < 12 ? "AM" : "PM",
    f: random.list(1, random.pick([3, 6, 10]), () => random.pick("0059")).join(""),
  };
  return format.replace(
    /%(-?)(\w)/g,
    (_, bare, part) => texts[part] ?? String(numbers[part]).padStart(bare ? 1 : 2, "0"),
  );
}

export const scannedTimes: Target = {
  name: "written times, scanned and not",
  cost: 40,
  run(random, note) {
    const clock = random.pick(CLOCKS);
    const format = random.pick(DATES) + clock;
    const marks = clock === "" ? [""] : random.pick(MARKS);
    const few = random.list(300, 300, () => spell(random, format) + random.pick(marks));
    const lines = Array.from({ length: 4000 }, (_, index) => {
      const time = random.pick(few);
      const isDamaged = index > 2000 && random.chance(0.3);
      const at = random.integer(0, time.length - 1);
      const ts = isDamaged
        ? time.slice(0, at) + random.pick("00112345699 :-./aP") + time.slice(at + 1)
        : time;
      return `${JSON.stringify({ k: 1, ts, filler: FILLER })}\n`;
    });
    const stated = format.replaceAll("%-", "%") + random.pick([marks[0], marks[0] && "%z"]);
    const words = [
      ...random.pick([["aggregate", "l", "--count"], [
        "asof-join",
        "l",
        "l",
        "-k",
        "k",
        "--select",
        "[it.ts, it.right.ts]",
      ]]),
      ...["-t", "ts", ...random.pick([[], ["-d", "all"]])],
      ...random.chance(0.5) ? ["--tz", random.pick(["Europe/Berlin", "America/Chicago", "+05:30"])] : [],
      ...random.chance(0.3) ? ["--time-format", stated] : [],
    ];
    note({ words, format, marks });
    return compareScanners({ l: Buffer.from(lines.join("")) }, words);
  },
};
