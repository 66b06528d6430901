// The options `filter` and `set`, which act on a record before its key and time are read.

import type { Argument } from "../options/checks.ts";
import { shown } from "../wording.ts";

/** Stands in the place of a record that was filtered out, so that the others keep their numbers. */
export const FILTERED = Symbol("filtered");

type Step = (record: unknown) => unknown;

export function preparationOf(options: Argument[]): Step | undefined {
  const steps = options.flatMap((option) =>
    /filter$/i.test(option.name) ? filtering(option) : settings(option)
  );
  if (steps.length === 0) return undefined;
  return (given) => steps.reduce((record, step) => record === FILTERED ? record : step(record), given);
}

function filtering(filter: Argument): Step {
  const test = filter.callback();
  return (record) => test(record) ? record : FILTERED;
}

function settings(set: Argument): Step[] {
  return set.members("an object with a function for each member").map(([name, member]) => {
    const compute = member.callback();
    return (record) => {
      if (typeof record === "object" && record !== null && !Array.isArray(record)) {
        return { ...withGetters(record), [name]: compute(record) };
      }
      throw new TypeError(
        `${set.caller}: ${set.name} needs records that are objects, but got ${shown(record)}`,
      );
    };
  });
}

/** The getters of a class count as fields, and a spread would leave them behind. */
function withGetters(record: object): object {
  let fields = record;
  for (let holder = record; (holder = Object.getPrototypeOf(holder)) && holder !== Object.prototype;) {
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (get !== undefined) fields = { ...fields, [name]: Reflect.get(record, name) };
    }
  }
  return fields;
}
