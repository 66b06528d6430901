// Finds a field in a value, by the rules that lib/record/field.ts follows in JSON text.

import { looseName, stepsOf } from "../../record/field.ts";

export interface Getter {
  /** Absent for the user's own function. */
  path?: string;
  /** `undefined` where the record has no such field. */
  get(record: unknown): unknown;
}

const MOST_NAMES_LISTED = 20;

export function getterOf(path: string): Getter {
  const steps = path === "." ? [] : stepsOf(path);

  function follow(value: unknown, part: number, loosely: boolean): unknown {
    if (part === steps.length) return value;
    if (!isObject(value)) return undefined;
    for (const { name, loose, next } of steps[part]!) {
      let child = propertyOf(value, name);
      if (child === undefined && loosely) {
        const similar = Object.keys(value).findLast((other) => looseName(other) === loose);
        if (similar !== undefined) child = value[similar];
      }
      const found = follow(child, next, loosely);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  return {
    path,
    get(record) {
      const exact = follow(record, 0, false);
      return exact !== undefined ? exact : follow(record, 0, true);
    },
  };
}

/** For a message about a field that `record` lacks. */
export function fieldsOf(record: unknown): string {
  const names = isObject(record) ? Object.keys(record) : [];
  if (names.length === 0) return "no fields";
  const more = names.length > MOST_NAMES_LISTED ? ", …" : "";
  return `the fields ${names.slice(0, MOST_NAMES_LISTED).join(", ")}${more}`;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** The getters of a class count as fields. What every object inherits, such as `constructor`, does not. */
function propertyOf(holder: Record<string, unknown>, name: string): unknown {
  const value = holder[name];
  return typeof value === "function" && !Object.hasOwn(holder, name) ? undefined : value;
}
