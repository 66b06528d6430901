// Seeded orders and payments: one order every 2 ms, 95% of them paid within 6 s, each file up to 1 s out of order.

export interface Shape {
  orders: number;
  /** Times as ISO 8601 strings in place of epoch milliseconds. */
  isoTimes?: boolean;
  /** Bytes of free text added to every record. */
  padding?: number;
  /** The share of orders that have one and the same key. */
  hotShare?: number;
}

const FIRST_TIME = Date.UTC(2024, 2, 24, 9);
const ORDER_SPACING = 2;
const PAID_SHARE = 0.95;
const LONGEST_DELAY = 6000;
const DISORDER = 1000;

const REGIONS = ["ams", "ber", "dub", "fra", "lon", "mad", "nyc", "par", "sfo", "sin", "syd", "tyo"];
const METHODS = ["card", "sepa", "wallet", "invoice"];
const PROSE = "leave the parcel with a neighbour if nobody answers, and ring twice before noon. ";

/** Uniform in [0, 1), from a 32-bit counter put through an integer mixer. */
export function seededRandom(seed: number): () => number {
  let counter = seed;
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Writes lines in the order of their arrival times, which lie only a little ahead of the clock. */
class ArrivalFile {
  readonly #file: Deno.FsFile;
  readonly #due: string[] = new Array(LONGEST_DELAY + DISORDER + ORDER_SPACING).fill("");
  #clock = 0;
  #text = "";

  constructor(path: string) {
    this.#file = Deno.createSync(path);
  }

  add(arrival: number, line: string): void {
    this.#due[arrival % this.#due.length] += line;
  }

  advanceTo(clock: number): void {
    for (; this.#clock < clock; this.#clock++) {
      const slot = this.#clock % this.#due.length;
      this.#text += this.#due[slot];
      this.#due[slot] = "";
    }
    if (this.#text.length > 1 << 16) this.#flush();
  }

  close(): void {
    this.advanceTo(this.#clock + this.#due.length);
    this.#flush();
    this.#file.close();
  }

  #flush(): void {
    const bytes = new TextEncoder().encode(this.#text);
    for (let done = 0; done < bytes.length;) done += this.#file.writeSync(bytes.subarray(done));
    this.#text = "";
  }
}

export function generate(shape: Shape, ordersPath: string, paymentsPath: string): void {
  const random = seededRandom(20240324);
  const below = (bound: number): number => Math.floor(random() * bound);
  const pick = (choices: string[]): string => choices[below(choices.length)]!;
  const spell = (time: number): string =>
    shape.isoTimes ? `"${new Date(FIRST_TIME + time).toISOString()}"` : String(FIRST_TIME + time);
  // An odd multiplier is a bijection on 32 bits: keys are distinct, and their order says nothing about time.
  const scrambled = (index: number, multiplier: number): string =>
    (Math.imul(index, multiplier) >>> 0).toString(16).padStart(8, "0");
  const item = (): string => `{"sku":"s${100 + below(900)}","qty":${1 + below(9)}}`;
  const padding = shape.padding ?? 0;
  const note = padding ? `,"note":"${PROSE.repeat(padding / PROSE.length + 1).slice(0, padding)}"` : "";

  const orders = new ArrivalFile(ordersPath);
  const payments = new ArrivalFile(paymentsPath);
  for (let index = 0; index < shape.orders; index++) {
    const time = index * ORDER_SPACING;
    orders.advanceTo(time);
    payments.advanceTo(time);
    const key = random() < (shape.hotShare ?? 0) ? "o-hottest!" : `o-${scrambled(index, 0x9e3779b1)}`;
    const amount = `${5 + below(495)}.${below(10)}${1 + below(9)}`;
    orders.add(
      time + below(DISORDER + 1),
      `{"order_id":"${key}","ts":${spell(time)},"user":"u${10000 + below(90000)}",` +
        `"region":"${pick(REGIONS)}","amount":${amount},"items":[${item()},${item()}]${note}}\n`,
    );
    if (random() >= PAID_SHARE) continue;
    const paid = time + below(LONGEST_DELAY);
    payments.add(
      paid + below(DISORDER + 1),
      `{"payment_id":"p-${scrambled(index, 0x85ebca6b)}","order_id":"${key}","ts":${spell(paid)},` +
        `"amount":${amount},"method":"${pick(METHODS)}","ok":true${note}}\n`,
    );
  }
  orders.close();
  payments.close();
}
