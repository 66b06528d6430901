// From a call of one of the library's functions to a running operator.

import type { Context, OperatorInstance, Traits } from "../../../ops/shared/definition.ts";
import type { RecordCheck } from "../../../ops/shared/fields.ts";
import { keyIdsFor } from "../../record/loose.ts";
import { RIGHT } from "../../state/item.ts";
import type { Argument, Options } from "../options/checks.ts";
import { areKeyed, orderOf, planInputs, planSides, zoneOf } from "../options/inputs.ts";
import { jsonAt } from "../values/json.ts";
import type { ValueItem } from "../values/value_item.ts";
import type { Results } from "./results.ts";
import { run } from "./run.ts";

export function runOperator<Result>(
  options: Options,
  inputs: Argument[] | { left: unknown; right: unknown },
  traits: Traits,
  create: (
    context: Context<ValueItem>,
    results: Results,
  ) => OperatorInstance<ValueItem, RecordCheck<ValueItem>>,
): ReadableStream<Result> {
  const order = orderOf(options) ?? "time";
  const mayLackTime = traits.toleratesMissingTime && order === "arrival";
  const time = traits.time === "optional" ? "if named" : mayLackTime ? "if present" : "default";
  const plans = Array.isArray(inputs)
    ? planInputs(options, inputs, time)
    : planSides(options, inputs.left, inputs.right, time);
  const isBroadcast = options.switched("broadcast");
  if (isBroadcast) plans[RIGHT]!.key = undefined;
  if (options.switched("preload")) plans[RIGHT]!.times = undefined;
  const keyed = Array.isArray(inputs) || isBroadcast ? plans[0]!.key !== undefined : areKeyed(options, plans);
  if (traits.needsKey && !keyed) throw options.misuse("a key is needed; give key, or leftKey and rightKey");
  const timed = plans[0]!.times !== undefined;
  const settings = {
    inputs: plans.length,
    order,
    timed,
    keyed,
    zone: zoneOf(options),
    loose: options.switched("loose") ?? false,
    sources: plans.map(({ key = [], timeField }) => ({
      key: key.flatMap(({ path }) => path ?? []),
      time: timeField,
      zone: zoneOf(options),
    })),
  };
  for (const [index, plan] of plans.entries()) {
    plan.keyIds = keyIdsFor(settings.loose, settings.sources[index]!);
  }
  return run(options, plans, (results, store) => {
    const { operator, check } = create({ store, field: jsonAt, ...settings }, results);
    for (const plan of plans) {
      if (traits.countsAsTime) plan.times ??= "count";
      plan.check = check && ((record) => check.check(record));
    }
    return operator;
  });
}
