// Serves both lanes from one operator factory.

import type { Job } from "../job.ts";
import type { Entry } from "../record/packed/layout.ts";
import type { SpanRecord } from "../record/span_record.ts";
import type { Expressions } from "./expressions.ts";
import { type JobOperator, type OperatorFactory, operatorFactory } from "./operator_factory.ts";
import type { Observer } from "./report.ts";

export { statefulParts } from "./operator_factory.ts";
export type Machine<T> = JobOperator<T>;

export interface Design {
  onObjects: OperatorFactory<SpanRecord>;
  /** Absent if the command needs what packed records do not have. */
  onEntries?: OperatorFactory<Entry>;
}

export async function designMachine(
  job: Job,
  expressions: Expressions,
  observer?: Observer,
): Promise<Design> {
  const onObjects = await operatorFactory(job, expressions, observer);
  // The operators that suit entries never look inside a record.
  return {
    onObjects,
    onEntries: suitsEntries(job) ? onObjects as unknown as OperatorFactory<Entry> : undefined,
  };
}

/** An entry has room for one key field, and no copies. With `-d all` the entries would only fill up. */
function suitsEntries({ operation, inputs, order, loose }: Job): boolean {
  const fits = inputs.every(({ key = [], outOfOrderness, time }) =>
    key.length <= 1 && outOfOrderness !== Infinity && time
  );
  if (!fits || loose || order !== "time") return false;
  if (operation.kind === "join" || operation.kind === "cogroup") {
    return operation.window?.kind === "fixed" && operation.window.slide >= operation.window.size;
  }
  return operation.kind === "interval-join" || (operation.kind === "union" && operation.tag === undefined);
}
