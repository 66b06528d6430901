// `connect` with a process module: checks the module, and gives it somewhere to write.

import { Process, type ProcessHost } from "../../ops/process.ts";
import type { ProcessModule } from "../../ops/shared/process_types.ts";
import { messageOf } from "../errors.ts";
import { LEFT, RIGHT } from "../state/item.ts";
import type { Argument, Options } from "./options/checks.ts";
import { areKeyed, orderOf, planSides } from "./options/inputs.ts";
import type { InputPlan } from "./run/source_reader.ts";
import type { Results } from "./run/results.ts";
import { run } from "./run/run.ts";
import type { ValueItem } from "./values/value_item.ts";
import { shown } from "./wording.ts";

export function runProcess(options: Options, left: unknown, right: unknown): ReadableStream<unknown> {
  const module = moduleOf(options.get("process")!);
  const order = orderOf(options) ?? "time";
  const broadcast = options.get("broadcast")?.boolean() ?? false;
  const plans = planSides(options, left, right, order === "time" ? "default" : "if present");
  if (broadcast) plans[RIGHT]!.key = undefined;
  const keyed = broadcast ? plans[LEFT]!.key !== undefined : areKeyed(options, plans);
  return run(
    options,
    plans,
    (results) => new Process({ module, keyed, broadcast, order }, hostOf(options, plans, results)),
  );
}

function moduleOf(process: Argument): ProcessModule {
  const wanted = "an object with any of the functions left, right and timer";
  const module = process.object(wanted);
  const names = ["left", "right", "timer"].filter((name) => module[name] !== undefined);
  if (names.length === 0) throw process.wrong(wanted);
  for (const name of names) process.part(name, module[name]).callback();
  return module;
}

function hostOf(options: Options, plans: InputPlan[], results: Results): ProcessHost<ValueItem> {
  const members = options.get("side")?.members("an object with a function for each side output") ?? [];
  const sides = new Map(members.map(([name, side]) => [name, side.callback()]));
  return results.sink<ProcessHost<ValueItem>>({
    valueOf: ({ value }) => value,
    keyOf: ({ key }) => key.value,
    emit: (_ts, value) => results.addIfDefined(value),
    side(name, value) {
      const callback = sides.get(name);
      if (callback === undefined) {
        throw new RangeError(`there is no side output ${shown(name)}; give it a function in the side option`);
      }
      if (value !== undefined) results.divert(callback, value);
    },
    failure(thrown, call) {
      const place = "record" in call
        ? `record ${call.record.ordinal} of ${plans[call.record.input]!.label}`
        : `the timer at ${call.timer.ts} of key ${shown(call.timer.slot.key)}`;
      return new Error(`connect: the process module failed on ${place}: ${messageOf(thrown)}`, {
        cause: thrown,
      });
    },
  });
}
