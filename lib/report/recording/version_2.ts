// What a checkpoint of format 2 holds for the report: the first differences, with no amounts read.

import type { Status } from "../../../ops/reconcile/tally.ts";
import type { Bounds } from "../../../ops/shared/bounds.ts";
import type { Item, Listings } from "../findings.ts";

/** A record's dotted paths, each with its value as JSON. */
type Fields = [name: string, json: string][];

export interface ListingsOfVersion2 {
  differences: { status: Status; ts: number | null; sides: (Fields | undefined)[]; differs: string[] }[];
  setAside: Listings["setAside"];
}

export function itemsOf({ differences }: ListingsOfVersion2, bounds: Bounds | undefined): Item[] {
  return differences.map(({ status, ts, sides, differs }, index) => {
    // The result of a record without a partner has the time at which its bounds ran out.
    const waited = status === "left_only"
      ? bounds?.upper
      : status === "right_only"
      ? bounds && -bounds.lower
      : 0;
    const time = ts === null ? undefined : ts - Math.max(0, waited ?? 0);
    const records = sides.flatMap((fields, side) =>
      fields ? { side, json: jsonOf(fields, differs), ts: time, amounts: [] } : []
    );
    return { status, serial: index + 1, results: 1, differs, records };
  });
}

/** A dotted name serves as its path, but an object that differs as a whole has to be one again. */
function jsonOf(fields: Fields, objects: string[]): string {
  const members = Map.groupBy(
    fields,
    ([name]) => objects.find((path) => name.startsWith(`${path}.`)) ?? name,
  );
  const spelt = Array.from(members, ([path, inner]) => {
    const below = inner.map(([name, json]): Fields[number] => [name.slice(path.length + 1), json]);
    return `${JSON.stringify(path)}:${inner[0]![0] === path ? inner.at(-1)![1] : jsonOf(below, [])}`;
  });
  return `{${spelt}}`;
}
