// Random disordered streams. Each line says what it means, so that the model never parses one.

/** Each row is one key, in all its spellings. */
const KEYS = [
  ["42", "42.0", "4.2e1", '"42"', '"\\u0034\\u0032"'],
  ['"042"'],
  ['"é"', '"\\u00e9"'],
  ["9007199254740993", '"9007199254740993"'],
  ["9007199254740992"],
  ["0", "-0", "0.0", '"0"'],
  ["true"],
  ['"true"'],
  ['"a key that is longer than any register"'],
  ['"a key that is longer than any registeR"'],
  ['{"x":1,"y":2}', '{"y":2,"x":1.0}'],
];
const NO_KEYS = [undefined, "null", '""'];
const DAMAGED = ['{"k":1,"ts":5', "not json", '{"k":1,"ts":05}', '{"k":1,"ts":5}}', '{"k":"\\x","ts":5}'];
const UNUSABLE_TIMES = [undefined, "null", '"soon"', "[1]"];

export const NAMES = ["a", "b", "c"];

/** `keys` asks for so many plain keys in place of a few odd ones. `padding` is the most that a record carries. */
export function randomStreams(
  random,
  count,
  { fewest = 0, most = 40, padding = 0, keys, faultShare, start } = {},
) {
  keys ??= random.pick([0, 0, 4]);
  const shape = {
    keys: keys > 0
      ? Array.from({ length: keys }, (_, id) => [`${id}`, `"${id}"`])
      : [...new Set(random.list(1, 5, () => random.pick(KEYS)))],
    keyFields: random.pick([["k"], ["k"], ["k", "j"]]),
    start: start ?? random.pick([-30, 0, 1_700_000_000_000]),
    step: random.pick([1, 3, 8]),
    padding,
    faultShare,
  };
  const streams = NAMES.slice(0, count).map((name) =>
    randomStream(random, name, random.integer(fewest, most), shape)
  );
  return { keyFields: shape.keyFields, streams };
}

function randomStream(random, name, length, shape) {
  const disorder = random.pick([0, 4, 20]);
  const watermarkShare = random.pick([0, 0, 0.15]);
  const faultShare = shape.faultShare ?? random.pick([0, 0.08]);
  const spellTime = timeSpelling(random, shape.start);
  // Lines of one layout take the scanner's quickest path.
  const oddShare = random.pick([0, 0.25]);
  // An input without any usable, keyed record would fail the run.
  const flawlessAt = random.integer(0, Math.min(length - 1, 2));
  let now = shape.start + random.integer(0, 10);
  const lines = Array.from({ length }, (_, at) => {
    now += random.integer(0, shape.step);
    const ts = now - random.integer(0, disorder);
    const flawShare = at === flawlessAt ? 0 : faultShare;
    if (random.chance(flawShare / 2)) return { kind: "damaged", text: random.pick(DAMAGED) };
    if (random.chance(flawShare / 2)) return { kind: "blank", text: random.pick(["", " "]) };
    if (at !== flawlessAt && random.chance(watermarkShare)) return watermarkLine(ts - random.integer(0, 8));
    return randomRecord(random, { id: `${name}${at}`, ts, spellTime, flawShare, oddShare, ...shape });
  });
  if (random.chance(2 * watermarkShare)) lines.unshift(watermarkLine(null));
  const ending = random.pick(["\n", "\n", "\r\n"]);
  const text = lines.map(({ text }) => text).join(ending) + (length > 0 ? random.pick([ending, ""]) : "");
  return { name, lines, text };
}

function watermarkLine(watermark) {
  return { kind: "watermark", watermark: watermark ?? -Infinity, text: `{"$watermark":${watermark}}` };
}

function timeSpelling(random, start) {
  const iso = (ts) => `"${new Date(ts).toISOString()}"`;
  const seconds = (ts) => String(ts).replace(/\d{3}$/, ".$&");
  const mixed = (ts) => random.pick([`${ts}`, `"${ts}"`, iso(ts)]);
  return random.pick([String, String, iso, mixed, start > 0 ? seconds : String]);
}

function randomRecord(random, { id, ts, spellTime, flawShare, oddShare, keys, keyFields, padding }) {
  const parts = keyFields.map((_, at) => {
    if (random.chance(flawShare)) return { text: random.pick(NO_KEYS) };
    const id = random.integer(0, Math.min(keys.length - 1, at === 0 ? Infinity : 1));
    return { id, text: random.pick(keys[id]) };
  });
  const hasKey = parts.every(({ id }) => id !== undefined);
  const hasTime = !random.chance(flawShare / 2);
  const amount = randomAmount(random, flawShare);
  const members = [
    ["id", `"${id}"`],
    ...keyFields.map((field, at) => [field, parts[at].text]),
    ["ts", hasTime ? spellTime(ts) : random.pick(UNUSABLE_TIMES)],
    ["amount", amount.text],
    ["pad", padding > 0 ? `"${"x".repeat(random.integer(0, padding))}"` : undefined],
  ].filter(([, text]) => text !== undefined);
  if (random.chance(oddShare)) members.reverse();
  const gap = random.chance(oddShare) ? " " : "";
  const spelled = parts.map(({ text }) => text).join(",");
  return {
    kind: "record",
    id,
    text: `{${members.map(([field, text]) => `"${field}":${gap}${text}`).join(`,${gap}`)}}`,
    ts: hasTime ? ts : undefined,
    key: hasKey ? parts.map(({ id }) => id).join() : null,
    keyText: !hasKey ? "null" : parts.length > 1 ? `[${spelled}]` : spelled,
    cents: amount.cents,
    isFlawless: flawShare === 0,
  };
}

/** `cents` is `undefined` for no amount, and `NaN` for one that is no number. */
function randomAmount(random, flawShare) {
  if (random.chance(flawShare / 2)) return { cents: NaN, text: '"n/a"' };
  if (random.chance(flawShare)) return { text: random.pick([undefined, "null"]) };
  const cents = random.pick([10, 20, 30, 1050, 1051, -199, 300]);
  const plain = String(cents / 100);
  return { cents, text: random.pick([plain, (cents / 100).toFixed(2), `"${plain}"`]) };
}
