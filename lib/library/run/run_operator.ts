// From a call of one of the library's functions to the stream of its results.

import type { Context, OperatorInstance, Traits } from "../../../ops/shared/definition.ts";
import type { RecordCheck } from "../../../ops/shared/fields.ts";
import { keyIdOf } from "../../record/key.ts";
import { PLAIN_BACKEND, type PlainRecord } from "../../state/plain.ts";
import type { Options } from "../options/checks.ts";
import { holidaysOf, type Inputs, orderOf, planInputs, zoneOf } from "../options/inputs.ts";
import { jsonAt } from "../values/json.ts";
import { looseIdsOf } from "../values/key.ts";
import { Allowance } from "./allowance.ts";
import { Results } from "./results.ts";
import { Run } from "./run.ts";
import { Source } from "./source.ts";
import { SourceReader } from "./source_reader.ts";

/** The inputs are locked only once `create` has returned, so it may still refuse an argument. */
export function runOperator<Result>(
  options: Options,
  inputs: Inputs,
  traits: Traits,
  create: (
    context: Context<PlainRecord>,
    results: Results,
  ) => OperatorInstance<PlainRecord, RecordCheck<PlainRecord>>,
): ReadableStream<Result> {
  const plans = planInputs(options, inputs, traits);
  const loose = options.switched("loose") ?? false;
  // Windows follow `tz`, and not a side's own zone. Only union has several inputs without sides, and no windows.
  const zone = Array.isArray(inputs) ? plans[0]?.zone : zoneOf(options.get("tz"));
  const results = new Results();
  const { operator, check } = create({
    store: PLAIN_BACKEND,
    field: jsonAt,
    order: orderOf(options) ?? "time",
    timed: typeof plans[0]?.times === "object",
    keyed: plans[0]?.key !== undefined,
    zone,
    holidays: holidaysOf(options, traits),
    loose,
    sources: plans.map(({ key = [], timeField: time, zone, decimalMark }) => ({
      key: key.flatMap(({ path }) => path ?? []),
      time,
      zone,
      decimalMark,
    })),
  }, results);

  const takeLate = options.get("onLate")?.callback() ?? (traits.passesRecords ? () => {} : undefined);
  const onLate = takeLate && ((late: unknown) => results.divert(takeLate, late));
  const allowance = new Allowance(1);
  const readers = plans.map((plan, index) => {
    const source = new Source(plan.stored ?? plan.records, allowance.wake);
    return new SourceReader(index, plan, source, {
      caller: options.caller,
      keyIds: loose ? looseIdsOf(plan) : keyIdOf,
      check,
      onLate,
    });
  });
  return new ReadableStream<Result>(new Run(operator, readers, results, allowance), { highWaterMark: 0 });
}
