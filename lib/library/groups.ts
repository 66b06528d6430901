// The library's side of the operators that group records: keys as bytes, and results as objects.

import type { RecordAccess } from "../../ops/groups/accumulator.ts";
import type { GroupHost } from "../../ops/groups/create.ts";
import type { GroupSink } from "../../ops/groups/grouping.ts";
import { type Row, Span } from "../../ops/groups/table.ts";
import { encodeAt, viewOf } from "../bytes.ts";
import { formatDecimal } from "../record/decimal.ts";
import { idBytes } from "../record/key.ts";
import type { PlainRecord } from "../state/plain.ts";
import type { Results } from "./run/results.ts";

/** `caller` is the function's name, for messages. */
export function plainGroupHost(caller: string, results: Results): GroupHost<PlainRecord> {
  return { access: plainAccess(), sink: ({ names }) => plainSink(caller, names, results) };
}

function plainAccess(): RecordAccess<PlainRecord> {
  let bytes = new Uint8Array(0);
  const span = new Span(viewOf(bytes));
  const noLabel = new Span(span.view);
  /** Random and odd, so that no input can be made to collide. */
  const multiplier = crypto.getRandomValues(new Int32Array(1))[0]! | 1;

  function idFrom(text: string): Span {
    if (3 * text.length + 4 > bytes.length) span.view = viewOf(bytes = new Uint8Array(6 * text.length + 4));
    const odd = text.isWellFormed() ? undefined : idBytes(text);
    if (odd !== undefined) bytes.set(odd);
    span.length = odd?.length ?? encodeAt(text, bytes, 0);
    let hash = multiplier;
    for (let at = 0; at < span.length; at++) hash = Math.imul(hash ^ hash >>> 15 ^ bytes[at]!, multiplier);
    span.hash = hash ^ hash >>> 16;
    return span;
  }

  return {
    idFrom,
    keyOf: ({ key }) => idFrom(key.id),
    valueOf(field, record) {
      const id = field.id(record);
      return id.trim() === "" ? undefined : idFrom(id);
    },
    labelOf: () => noLabel,
    labelFrom: () => noLabel,
    lineOf: ({ ordinal }) => ordinal,
    keep: ({ value }) => value,
    sizeOf: () => 0,
  };
}

function plainSink(caller: string, names: string[], results: Results): GroupSink<PlainRecord> {
  /** Each key as its first record has it. A row that is used again replaces its entry. */
  const keys = new Map<Row, unknown>();
  let result: Record<string, unknown>;
  let written = 0;
  const put = (value: unknown): void => void (result[names[written++]!] = value);
  return results.sink<GroupSink<PlainRecord>>({
    opened: (row, { key }) => keys.set(row, key.value),
    begin(row, { ts, start, end }) {
      result = { key: keys.get(row) };
      if (!Number.isNaN(ts)) result.ts = ts;
      if (!Number.isNaN(start)) Object.assign(result, { start, end });
      written = 0;
    },
    decimal: (units, scale) => put(scale === 0 ? units + 0 : Number(formatDecimal({ units, scale }))),
    json: (json) => put(JSON.parse(json)),
    record: put,
    end: () => results.add(result),
    refused({ ordinal }, cause) {
      throw new TypeError(`${caller}: record ${ordinal} of the input cannot be used: ${cause}`);
    },
  });
}
