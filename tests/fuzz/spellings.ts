// Keys, amounts and times at the edges of what the WebAssembly scanners take. Each is JSON text.

const digits = (random, least, most) => random.list(least, most, () => random.pick("0001234599")).join("");
const natural = (random, most) => random.integer(1, 9) + digits(random, 0, most - 1);

/** The spellings in one list are of one key, or nearly. */
const KEYS = [
  ["12.5", "12.50", "1.25e1", '"12.5"', '"12.50"', "125E-1", '"\\u00312.5"'],
  ["0", "-0", "0.0", "-0.00", '"0"', '"-0"', "0e5"],
  ["100", "100.0", "1e2", '"100"', '"0100"', "-100", "10"],
  ["9007199254740993", '"9007199254740993"', "9007199254740992", "1".repeat(1025), `"${"1".repeat(1025)}"`],
  ['"é"', '"\\u00e9"', '"\\u00E9"', '"É"', '"e\u0301"', '" é"'],
  ['"😀"', '"\\ud83d\\ude00"', '"\\ud83d"', '"\ufffd"', '"\\u20ac"', '"€"'],
  ['"a/b"', '"a\\/b"', '"a\\\\b"', '"a\\u005cb"', '"a\\"b"', '"a\\u0022b"', '"a\\",\\"b"'],
  [
    '"a\\tb"',
    '"a\\u0009b"',
    '"a\\nb"',
    '"a\\bb"',
    '"a\\u0008b"',
    '"\\u007f"',
    '"\x7f"',
    '"\\u0000[\\"1\\",\\"1\\"]"',
  ],
  ["1", '"1"', "true", '"true"', "[1]", "[1.0]", '["1","1"]', '{"a":1}', '{ "a" : 1.0 }', '"[1]"'],
  ["null", '""', '"null"', '" "', "false", '"false"', '"\\u0000false"'],
];

/** Gives a maker of keys from a few lists, so that partners are found. */
export function keys(random) {
  const some = random.list(1, 3, () => random.pick(KEYS)).flat();
  return () => random.pick(some);
}

const DRESSED = [
  ...[
    "$#",
    "# €",
    "(#)",
    "#-",
    "+#",
    " #",
    "# ",
    "#e2",
    "USD #",
    "# DR",
    "#%",
    "\\u0031#",
    "a#",
    "-$#",
    "($#)",
    "#\u00a0€",
  ],
  ...[
    "€#",
    "# EUR",
    "−#",
    "\\u2212#",
    "'#",
    "Fr. #",
    "#.-",
    ".#",
    "#e",
    '=\\"#\\"',
    "\\\\#",
    "#\\t",
    "R$ #",
    "$#€",
    "US$#",
  ],
];
const GAPS = [" ", "'", "’", "\u00a0", "\u2009", "\u202f"];
const NO_AMOUNTS = [
  '""',
  '"n/a"',
  '"-"',
  '"."',
  '"v1.2"',
  '"a, b"',
  '"1."',
  '".5"',
  '",5"',
  "null",
  "true",
  "[1]",
  '"é\\n"',
];

/** Gives a maker of amounts, most of which follow one column's habit. */
export function amounts(random) {
  const [mark, otherMark] = random.pick([[".", ","], [",", "."]]);
  const gap = random.chance(0.7) ? otherMark : random.pick(GAPS);
  const dress = random.chance(0.6) ? "#" : random.pick(DRESSED);
  const most = random.pick([2, 3, 7, 15, 15, 17]);
  const scales = random.pick([[0], [2], [3], [0, 3], [0, 1, 2, 3, 4, 9]]);
  const oddShare = random.pick([0, 0.02, 0.3]);
  const numberShare = random.pick([0, 0, 0.3, 1]);
  return () => {
    const scale = random.pick(scales);
    const sign = random.chance(0.25) ? "-" : "";
    const whole = random.chance(0.1) ? "0" : natural(random, Math.max(1, most - scale));
    const fraction = digits(random, scale, scale);
    if (random.chance(numberShare)) {
      return sign + whole + (fraction && `.${fraction}`) + (random.chance(oddShare) ? "e-2" : "");
    }
    const text = sign + (random.chance(0.4) ? whole.replace(/\B(?=(\d{3})+$)/g, gap) : whole) +
      (fraction && mark + fraction);
    if (!random.chance(oddShare)) return `"${dress.replace("#", text)}"`;
    return random.pick([
      random.pick(NO_AMOUNTS),
      `"${random.pick(DRESSED).replace("#", text)}"`,
      `"${
        random.list(1, 4, () => digits(random, 1, 4)).reduce((all, part) =>
          all + random.pick([".", ",", ".", ",", ...GAPS]) + part
        )
      }"`,
    ]);
  };
}

const DAYS = [
  "2024-02-29",
  "2024-03-31",
  "2024-10-27",
  "1969-12-31",
  "2023-02-29",
  "0001-01-01",
  "0000-01-01",
  "9999-12-31",
];
const CLOCKS = ["02:30:00", "02:30:00", "23:59:59", "23:59:60", "24:00:00", "02:30", "2:30:00"];
const ZONES = ["Z", "Z", "", "", "+00:00", "-00:00", "+01:00", "-23:59", "+24:00", "+0100", "z", " UTC"];

/** Gives a maker of times, many of which share a millisecond. */
export function times(random) {
  const oddShare = random.pick([0, 0.1, 0.5]);
  const usually = (choices) => {
    const usual = random.pick(choices.slice(0, 4));
    return () => random.chance(oddShare) ? random.pick(choices) : usual;
  };
  const fraction = () =>
    random.chance(0.2) ? "" : `.${random.pick(["", "000", "000"])}${digits(random, 1, 8)}`;
  const [day, clock, zone, divider] = [DAYS, CLOCKS, ZONES, "TT  t_"].map(usually);
  const iso = () => `"${day()}${random.chance(0.05) ? "" : divider() + clock() + fraction() + zone()}"`;
  const stem = usually([
    "1700000000",
    "1700000000000",
    "170000000000000",
    "1700000000000000",
    "",
    "20240304",
    "-1700",
  ]);
  const quote = usually(["", "", "", '"']);
  const number = () => {
    const mark = quote();
    return mark + stem() + random.pick(["1", "2", "100", "200"]) + fraction() + mark;
  };
  const [usual, other] = random.pick([[iso, number], [number, iso]]);
  return () => random.chance(oddShare / 4) ? other() : usual();
}

/** The text that a table's cell would have for that value. */
export function cellOf(json) {
  return json[0] === '"' ? JSON.parse(json).toWellFormed() : json === "null" ? "" : json;
}
