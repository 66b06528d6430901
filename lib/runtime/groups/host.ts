// The command line's side of the operators that group records.

import type { GroupHost } from "../../../ops/groups/create.ts";
import type { Job } from "../../job.ts";
import type { Entry } from "../../record/entries.ts";
import type { SegmentBackend } from "../../state/segments/backend.ts";
import type { MainOutput } from "../write/main_output.ts";
import { EntryAccess } from "./entry_access.ts";
import { GroupedResults } from "./results.ts";
import { SpillingGroups } from "./spilling.ts";

export function entryGroupHost(job: Job, backend: SegmentBackend, main: MainOutput): GroupHost<Entry> {
  const { operation: { kind: command }, settings: { memory } } = job;
  let results: GroupedResults;
  return {
    access: new EntryAccess(main.entries),
    memory,
    sink: (totals) => results = new GroupedResults(main, totals),
    durable: (grouping, upgrade) =>
      new SpillingGroups(grouping, { backend, results, memory, command, upgrade }),
  };
}
