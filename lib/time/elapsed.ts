// Elapsed times as logs write them: 250ms, 1.5s, 1m30s, 80µs. A flag's duration is stricter, and is in duration.ts.

/** Each unit in milliseconds, as a whole factor and a power of ten. Shifting the point first keeps 1.001s exact. */
const UNITS: Record<string, [factor: number, exponent: number]> = {
  ns: [1, -6],
  us: [1, -3],
  ms: [1, 0],
  s: [1, 3],
  m: [6, 4],
  h: [36, 5],
  d: [864, 5],
};
/** Both the micro sign and the Greek letter are in use. */
const PART = /(\d{1,18}(?:\.\d{1,18})?|\.\d{1,18}) ?([nuµμm]s|[smhd])/g;
const WHOLE = new RegExp(`^ *[-+]?(?:${PART.source} *){1,7}$`);

/** In milliseconds, perhaps with a fraction. `undefined` for any other text, also for a number without a unit. */
export function elapsedMillis(text: string): number | undefined {
  if (!WHOLE.test(text)) return undefined;
  let total = 0;
  for (let part; (part = PART.exec(text)) !== null;) {
    const [factor, exponent] = UNITS[part[2]!] ?? UNITS.us!;
    total += factor * Number(`${part[1]}e${exponent}`);
  }
  return text.includes("-") ? -total : total;
}
