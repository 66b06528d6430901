// Reads and checks the options of reconcile, pass by pass.

import { looseName } from "../../lib/record/field.ts";
import { readBounds } from "../shared/bounds.ts";
import type { Options, OptionValue } from "../shared/options.ts";
import { leavesNothingFor } from "./redundancy.ts";
import type { Comparison, Pass, PassRules, ReconcileSpec } from "./spec.ts";

const KEY_OPTIONS = ["key", "leftKey", "rightKey"];
const PLAIN_DECIMAL = /^(\d+(\.\d+)?|\.\d+)$/;

type Compared = Pick<ReconcileSpec, "compare" | "compareAll" | "exact">;

export function read(options: Options): ReconcileSpec {
  options.requireWith(
    ["tolerance", "exact", "currency", "leftCurrency", "rightCurrency"],
    "compare",
    "compareAll",
  );
  options.requireWith(["ignore"], "compareAll");
  const compared: Compared = {
    compare: options.get("compare")?.list().map(comparisonOf) ?? [],
    compareAll: options.switched("compareAll") &&
      { ignore: options.get("ignore")?.list().map((field) => field.text()) ?? [] },
  };
  compared.exact = options.get("exact")?.list().map((field) => comparedField(field.text(), compared, field));
  const currency = bySide(options, "Currency").map((field) => field?.text() ?? "");
  const [{ keys: _keys, loose: _loose, ...first }, ...laterPasses] = readPasses(options, compared);
  return {
    kind: "reconcile",
    ...compared,
    ...first,
    check: options.switched("check") ?? false,
    currency: currency.some(Boolean) ? currency : undefined,
    laterPasses: laterPasses.length > 0 ? laterPasses : undefined,
  };
}

function readPasses(options: Options, compared: Compared): [Pass, ...Pass[]] {
  const all = [options, ...options.laterPasses()];
  const passes: Pass[] = [];
  for (const [index, given] of all.entries()) {
    try {
      const keys = index === 0 ? firstKeysOf(given) : keysOf(given);
      passes.push({ keys, loose: given.switched("loose"), ...rulesOf(given, keys !== undefined, compared) });
    } catch (error) {
      if (all.length > 1 && error instanceof Error) error.message += ` (in pass ${index + 1})`;
      throw error;
    }
    const earlier = passes.slice(0, -1).findIndex((pass) => leavesNothingFor(pass, passes[index]!));
    if (earlier >= 0) throw options.refusal({ kind: "nothing left", pass: index + 1, earlier: earlier + 1 });
  }
  return passes as [Pass, ...Pass[]];
}

function rulesOf(options: Options, isKeyed: boolean, compared: Compared): PassRules {
  const { compare, compareAll, exact } = compared;
  const comparesAny = compare.length > 0 || compareAll !== undefined;
  options.refuseWith("many", "similar", "unique");
  const similar = options.get("similar");
  const many = options.get("many")?.choice(["left", "right"]);
  const match = options.get("match")?.choice(["first", "best"]) ?? (isKeyed && !similar ? "first" : "best");
  if (similar && match === "first") {
    throw options.get("match")!.outOfRange("best where similar texts go first");
  }
  if (!isKeyed && match === "first") {
    throw options.refusal({ kind: "missing", what: "a key", options: ["key"] });
  }
  if (!isKeyed && !comparesAny) {
    throw options.refusal({
      kind: "missing",
      what: "a key, or fields that must agree",
      options: ["key", "compare"],
    });
  }
  if (options.has("tolerance") && !comparesAny) {
    throw options.refusal({ kind: "no effect", option: "tolerance", without: ["compare", "compareAll"] });
  }
  if (many && compare.length === 0) {
    throw options.refusal({ kind: "no effect", option: "many", without: ["compare"] });
  }
  if (many && exact?.includes(compare[0]!.left)) {
    throw options.get("many")!.outOfRange(
      "left out where the first compared field is text, which has no sum",
    );
  }
  return {
    bounds: readBounds(options),
    ...tolerancesOf(options.get("tolerance"), compared),
    match: match === "best" ? match : undefined,
    similar: similar && comparisonOf(similar),
    unique: options.switched("unique"),
    many,
  };
}

/** These are checked with the inputs. A function of the library's stands as a name that no field has. */
function firstKeysOf(options: Options): Pass["keys"] {
  if (!KEY_OPTIONS.some((name) => options.has(name))) return undefined;
  return bySide(options, "Key").map((key) => key?.list().map((part) => part.textIfAny() ?? "") ?? []);
}

function keysOf(options: Options): Pass["keys"] {
  const given = bySide(options, "Key");
  const [left, right] = given.map((key) => key?.list().map((part) => part.text("a field's name")));
  if (!left && !right) return undefined;
  if (!left || !right) {
    throw options.refusal({
      kind: "missing",
      what: "a key for both inputs",
      options: [left ? "rightKey" : "leftKey"],
    });
  }
  if (left.length !== right.length) throw given[1]!.outOfRange("as many fields as the left key has");
  return [left, right];
}

function bySide(options: Options, name: "Key" | "Currency"): (OptionValue | undefined)[] {
  return ["left", "right"].map((side) => options.get(side + name) ?? options.get(name.toLowerCase()));
}

function tolerancesOf(
  given: OptionValue | undefined,
  compared: Compared,
): Pick<PassRules, "tolerance" | "tolerances"> {
  const text = given?.textIfAny();
  if (text === undefined || !/[%=]/.test(text)) return { tolerance: given?.decimal() ?? "0" };
  const parts = text.split(",").map((part) => {
    const [, field, limit, percent] = /^(?:(.+)=)?\s*([^=%]*?)\s*(%?)$/.exec(part) ?? [];
    if (limit === undefined || !PLAIN_DECIMAL.test(limit) || (field === undefined && part !== text)) {
      throw given!.outOfRange('a decimal, a share such as "3%", or a list such as "amount=0.01,fee=3%"');
    }
    return {
      field: field && comparedField(field, compared, given!),
      tolerance: limit.replace(/^\./, "0.") + percent,
    };
  });
  if (parts[0]!.field === undefined) return { tolerance: parts[0]!.tolerance };
  if (new Set(parts.map(({ field }) => field)).size < parts.length) {
    throw given!.outOfRange("for each field once");
  }
  return { tolerance: "0", tolerances: parts as PassRules["tolerances"] };
}

/** By its name on the left, if it has two. */
function comparedField(field: string, { compare, compareAll }: Compared, given: OptionValue): string {
  const isIt = (name: string): boolean => looseName(name) === looseName(field);
  const named = compare.find(({ left }) => isIt(left)) ?? compare.find(({ right }) => isIt(right));
  if (named) return named.left;
  if (compareAll && !compareAll.ignore.some(isIt)) return field;
  throw given.outOfRange(`for compared fields only, and ${JSON.stringify(field)} is not compared`);
}

function comparisonOf(field: OptionValue): Comparison {
  const wanted = 'a field name, or two as in "currency=ccy"';
  const names = field.text(wanted).split("=");
  if (names.length > 2 || names.includes("")) throw field.outOfRange(wanted);
  return { left: names[0]!, right: names.at(-1)! };
}
