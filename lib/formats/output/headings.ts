// The names of columns, as a header shows them.

import type { Path } from "./columns.ts";
import type { Heading, TableOptions } from "./encoder.ts";

const TIMES = ["ts", "start", "end"];

/** `{"a.b":1}` and `{"a":{"b":2}}` have one dotted path, so the later becomes `a.b_2`. `last` keeps its name. */
export function headingsOf(paths: Path[], { hasTimes }: TableOptions, last?: string): Heading[] {
  const dotted = paths.map((path) => path.join("."));
  const wanted = new Set(dotted);
  const given = new Set([last]);
  const headings = dotted.map((stem) => {
    let name = stem;
    for (let use = 2; given.has(name) || (name !== stem && wanted.has(name)); use++) name = `${stem}_${use}`;
    given.add(name);
    return { name, isTime: hasTimes && TIMES.includes(name) };
  });
  return last === undefined ? headings : [...headings, { name: last, isTime: false }];
}
