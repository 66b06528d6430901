// Groups as pages of JSON, for spill files and checkpoints alike. `node:v8` would take several times as long, and keeps
// all that it has handled alive until a full collection, far past `--memory`.

import type { Grouping } from "../../../ops/groups/grouping.ts";
import type { Row } from "../../../ops/groups/table.ts";
import type { SavedGroup } from "../../../ops/groups/totals.ts";
import { decode, encode } from "../../bytes.ts";

type Members = Record<string, unknown>;

/** About how much of the table goes into one page. */
const PAGE_BYTES = 128 * 1024;

export function pageOf(groups: SavedGroup[]): Uint8Array {
  return encode(JSON.stringify(withTags(groups)));
}

export function groupsIn(page: Uint8Array): SavedGroup[] {
  return withoutTags(JSON.parse(decode(page))) as SavedGroup[];
}

export function* pagesOf<T>(grouping: Grouping<T>, rows: Iterable<Row>): Iterable<Uint8Array> {
  const perPage = PAGE_BYTES * grouping.totals.table.size / grouping.bytes;
  const groups: SavedGroup[] = [];
  for (const row of rows) if (groups.push(grouping.save(row)) >= perPage) yield pageOf(groups.splice(0));
  if (groups.length > 0) yield pageOf(groups);
}

/** A copy in which the numbers that JSON lacks are tagged objects. Groups have no `null`, so that stands for `undefined`. */
function withTags(value: unknown): unknown {
  if (typeof value === "bigint") return { $bigint: String(value) };
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  if (typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(withTags);
  const copy: Members = { ...value };
  for (const name in copy) copy[name] = withTags(copy[name]);
  return copy;
}

function withoutTags(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value ?? undefined;
  if (Array.isArray(value)) return value.map(withoutTags);
  const members = value as Members;
  if (members.$bigint !== undefined) return BigInt(members.$bigint as string);
  if (members.$number !== undefined) return Number(members.$number);
  for (const name in members) members[name] = withoutTags(members[name]);
  return members;
}
