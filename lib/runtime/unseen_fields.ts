// A misspelt `--compare` or `--sum` field must not pass for a good result.

import { passesOf } from "../../ops/reconcile/spec.ts";
import { RunError } from "../errors.ts";
import type { Pipeline } from "./pipeline.ts";

/** Once every input has ended. */
export function reportUnseenFields({ job, instance, deadLetters, runtime }: Pipeline): void {
  const { operation, inputs } = job;
  // Without a key, the comparison is all that makes a pair.
  const dependsOnComparing = "check" in operation &&
    (operation.check || passesOf(operation, job).some(({ keys }) => keys === undefined));
  const compared = "check" in operation ? 2 * operation.compare.length : Infinity;
  const columns = instance.check?.columns ?? [];
  const unseen = columns.map(({ input, state }) => !state.seen && deadLetters.counts[input]!.records > 0);
  for (const [index, { input, field }] of columns.entries()) {
    if (!unseen[index]) continue;
    const remedy = field.includes(",")
      ? "repeat the flag for each field"
      : "check its name with weir inspect";
    const message = `${inputs[input]!.name}: no record has the field ${JSON.stringify(field)}; ${remedy}`;
    // Compared columns stand in pairs. If both are absent, everything has matched without being compared.
    // The further ones are keys, texts and currencies, which have decided who gets whom.
    const isFatal = index >= compared || (dependsOnComparing && unseen[index ^ 1]);
    if (isFatal) throw new RunError(message);
    runtime.observer.warn(message);
  }
}
