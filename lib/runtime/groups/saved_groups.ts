// Groups as pages of bytes, for spill files and checkpoints alike.

import type * as v8 from "node:v8";
import type { Grouping } from "../../../ops/groups/grouping.ts";
import type { Row } from "../../../ops/groups/table.ts";
import type { SavedGroup } from "../../../ops/groups/totals.ts";

/** About how much of the table goes into one page. */
const PAGE_BYTES = 128 * 1024;

/** Few runs need it, and it is needed where no import can be awaited. */
const serializer = (): typeof v8 => process.getBuiltinModule("node:v8");

export function pageOf(groups: SavedGroup[]): Uint8Array {
  return serializer().serialize(groups);
}

export function groupsIn(page: Uint8Array): SavedGroup[] {
  return serializer().deserialize(page);
}

export function* pagesOf<T>(grouping: Grouping<T>, rows: Iterable<Row>): Iterable<Uint8Array> {
  const perPage = PAGE_BYTES * grouping.totals.table.size / grouping.bytes;
  const groups: SavedGroup[] = [];
  for (const row of rows) if (groups.push(grouping.save(row)) >= perPage) yield pageOf(groups.splice(0));
  if (groups.length > 0) yield pageOf(groups);
}
