// Seeded NDJSON whose keys, times and numbers are spelt in every way that must not change a result.

const KEYS = [
  ...[
    "1",
    "1.0",
    '"1"',
    "1e0",
    "10E-1",
    '"1.0"',
    '"01"',
    "0",
    "-0.0",
    "-2.50",
    '"-2.5"',
    "1e21",
    '"1000000000000000000000"',
  ],
  ...["9007199254740993", "9007199254740992", "true", '"true"', "false", '"null"', "null", '""', undefined],
  ...[
    '"é"',
    '"\\u00e9"',
    '"😀"',
    '"\\ud83d\\ude00"',
    '"a\\"b,}"',
    '"a\\u0022b,}"',
    '"a\\\\"',
    '"\\n"',
    '"a"',
    '"a "',
  ],
];
const NUMBERS = [
  ...[
    "0.1",
    "0.2",
    "10.50",
    "-3",
    '"4.25"',
    "1e2",
    "100",
    "-1.5E-3",
    "0",
    "9007199254740993",
    "0.000000000000000001",
  ],
  ...["null", '""', '" "', undefined],
];
const PAYLOADS = ['{"k":"inner","ts":1}', '[1,[2,{"k":"]"}]]', '"\\"k\\":7,"', "1.10", "{}", '"\u2028 ü"'];

/** `start` is in ms. Times are multiples of 250 ms but for a few, so ties and exact bounds are common. */
export function stream({ seed, count = 300, start = 1_700_000_000_000, unit = "ms" }) {
  let state = seed;
  const below = (limit) =>
    Math.floor((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32 * limit);
  const pick = (choices) => choices[below(choices.length)];

  return Array.from({ length: count }, (_, index) => {
    const ts = start + (Math.floor(index / 3) + below(12)) * 250 + pick([0, 0, 0, 0, 1, -1]);
    const members = [
      [pick(['"k"', '"k"', '"k"', '"\\u006b"', '"K "']), pick(KEYS)],
      ['"ts"', pick(timeSpellings(ts, unit))],
      ['"id"', `${index}`],
      ['"v"', pick(NUMBERS)],
      ['"w"', pick(KEYS)],
      pick([
        ['"user"', `{"tags":[0, ${pick(['"x"', '"y"', "null"])}]}`],
        ['"user.tags"', '[[1,2],"x"]'],
        ['"user.tags.1"', '"y"'],
        ['"User"', '{"tags":{"1":"x"}}'],
      ]),
      ['"payload"', pick(PAYLOADS)],
    ].filter(([, value]) => value !== undefined);
    members.push(...members.splice(0, below(members.length)));
    if (below(10) === 0) members.unshift(['"ts"', '"overridden"']);
    const blank = pick(["", "", " "]);
    const text = members.map(([name, value]) => `${name}${blank}:${blank}${value}`).join(`${blank},${blank}`);
    return `${blank}{${text}${blank}}${pick(["", "", "\t", "\r"])}`;
  });
}

function timeSpellings(ts, unit) {
  const iso = (shift) => new Date(ts + shift * 60_000).toISOString().slice(0, -1);
  const numbers = {
    s: [(ts / 1000).toFixed(3), `${ts}e-3`],
    ms: [`${ts}`, `${ts - (ts < 0 ? -1 : 0)}.5`, `${ts * 10}e-1`],
    us: [`${BigInt(ts) * 1000n + 999n}`],
    ns: [`${BigInt(ts) * 1_000_000n + 999_999n}`],
  }[unit];
  return [
    ...numbers,
    ...numbers,
    `"${numbers[0]}"`,
    `"${iso(0)}Z"`,
    `"${iso(0).replace("T", " ")}999"`,
    `"${iso(330)}+05:30"`,
    `"${iso(-480)}-0800"`,
  ];
}
