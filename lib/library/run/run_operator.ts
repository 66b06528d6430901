// From a call of one of the library's functions to a running operator.

import type { Context, OperatorInstance, Traits } from "../../../ops/shared/definition.ts";
import { type RecordCheck, setAmountRules } from "../../../ops/shared/fields.ts";
import { keyIdsFor } from "../../record/loose.ts";
import { RIGHT } from "../../state/item.ts";
import { answerFrom, Unsettled } from "../../unsettled.ts";
import type { Argument, Options } from "../options/checks.ts";
import { areKeyed, orderOf, planInputs, planSides, zoneOf } from "../options/inputs.ts";
import { getterOf } from "../values/field.ts";
import { jsonAt } from "../values/json.ts";
import type { ValueItem } from "../values/value_item.ts";
import type { Results } from "./results.ts";
import { run } from "./run.ts";
import type { InputPlan } from "./source_reader.ts";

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
  if (options.switched("preload")) Object.assign(plans[RIGHT]!, { times: undefined, isPreloaded: true });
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
    sources: plans.map(({ key = [], timeField, zone, decimalMark }) => ({
      key: key.flatMap(({ path }) => path ?? []),
      time: timeField,
      zone,
      decimalMark,
    })),
  };
  for (const [index, plan] of plans.entries()) {
    plan.keyIds = keyIdsFor(settings.loose, settings.sources[index]!);
  }
  return run(options, plans, (results, store) => {
    const { operator, check } = create({ store, field: jsonAt, ...settings }, results);
    for (const [input, plan] of plans.entries()) {
      if (traits.countsAsTime) plan.times ??= "count";
      plan.check = check && checkOf(check, input, plan);
    }
    return operator;
  });
}

/** In an array, as in a file, any record settles the decimal mark of a field. */
function checkOf(
  check: RecordCheck<ValueItem>,
  input: number,
  { records, decimalMark }: InputPlan,
): InputPlan["check"] {
  setAmountRules(check, input, { mark: decimalMark, mayAsk: Array.isArray(records) });
  return function checked(record): string | undefined {
    try {
      return check.check(record);
    } catch (thrown) {
      if (!(thrown instanceof Unsettled)) throw thrown;
      answerFrom(thrown.question, records as unknown[], getterOf(thrown.question.field).get);
      return checked(record);
    }
  };
}
