// The benchmark's inputs. Each is made on first use, and kept.

import { generate, seededRandom, type Shape } from "./generate.ts";
import { exists, note, run, WORK } from "./machine.ts";

export interface Dataset {
  /** The start of its files' names. */
  prefix: string;
  /** Datasets with one and the same shape hold the same records. */
  shape: Shape;
  /** Makes each file from that of the main dataset. */
  derive?(from: string, to: string): void;
  extension?: string;
}

export interface Files {
  orders: string;
  payments: string;
}

const TINY_DIVISOR = 500;

export const MAIN: Dataset = { prefix: "", shape: { orders: 2_000_000 } };
export const TENFOLD: Dataset = { prefix: "tenfold-", shape: { orders: 20_000_000 } };
export const QUARTER: Dataset = { prefix: "quarter-", shape: { orders: 500_000 } };
export const TWENTIETH: Dataset = { prefix: "twentieth-", shape: { orders: 100_000 } };
export const FEW: Dataset = { prefix: "few-", shape: { orders: 10 } };
export const ISO: Dataset = { prefix: "iso-", shape: { orders: 2_000_000, isoTimes: true } };
export const WIDE: Dataset = { prefix: "wide-", shape: { orders: 130_000, padding: 1900 } };
export const HOT: Dataset = { prefix: "hot-", shape: { orders: 2_000_000, hotShare: 0.01 } };
/** With their payments, these are a million records each. */
export const DISTINCT_KEYS: Dataset = { prefix: "distinct-", shape: { orders: 513_000 } };
export const ONE_KEY: Dataset = { prefix: "one-key-", shape: { orders: 513_000, hotShare: 1 } };
export const SHUFFLED: Dataset = { prefix: "shuffled-", shape: MAIN.shape, derive: shuffle };
export const GZIPPED: Dataset = { prefix: "", shape: MAIN.shape, derive: compress, extension: ".gz" };

export function filesOf(dataset: Dataset, tiny: boolean): Files {
  const path = (side: string): string =>
    `${WORK}/${tiny ? "tiny-" : ""}${dataset.prefix}${side}.ndjson${dataset.extension ?? ""}`;
  const files = { orders: path("orders"), payments: path("payments") };
  if (exists(files.orders) && exists(files.payments)) return files;

  // Under other names until they are whole, so that an interrupted run leaves nothing that would be trusted.
  const drafts = { orders: `${files.orders}.part`, payments: `${files.payments}.part` };
  if (!tiny) note(`making ${files.orders} and its payments`);
  if (dataset.derive) {
    const main = filesOf(MAIN, tiny);
    dataset.derive(main.orders, drafts.orders);
    dataset.derive(main.payments, drafts.payments);
  } else {
    const orders = tiny
      ? Math.max(10, Math.round(dataset.shape.orders / TINY_DIVISOR))
      : dataset.shape.orders;
    generate({ ...dataset.shape, orders }, drafts.orders, drafts.payments);
  }
  Deno.renameSync(drafts.orders, files.orders);
  Deno.renameSync(drafts.payments, files.payments);
  return files;
}

function compress(from: string, to: string): void {
  run("sh", "-c", 'gzip -n < "$0" > "$1"', from, to);
}

function shuffle(from: string, to: string): void {
  const text = Deno.readFileSync(from);
  const starts: number[] = [];
  const random = seededRandom(1);
  for (let at = 0; at < text.length; at = text.indexOf(0x0a, at) + 1) {
    const other = Math.floor(random() * (starts.length + 1));
    starts.push(starts[other] ?? at);
    starts[other] = at;
  }
  const shuffled = new Uint8Array(text.length);
  let filled = 0;
  for (const start of starts) {
    const line = text.subarray(start, text.indexOf(0x0a, start) + 1);
    shuffled.set(line, filled);
    filled += line.length;
  }
  Deno.writeFileSync(to, shuffled);
}
