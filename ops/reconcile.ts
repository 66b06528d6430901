// Reconcile: pairs records one to one, so that each appears in exactly one result.
//
// Records are taken in time order, left first on a tie. Each pairs with the earliest record of its key that
// waits on the other side within the bounds, or else waits until its deadline. Bounds and result times are
// those of the interval join. Without bounds the n-th left of a key pairs with its n-th right, and what is
// left over is written at the end.

import { parseDecimal } from "../lib/record/decimal.ts";
import type { Item } from "../lib/state/item.ts";
import { type Bounds, readBounds } from "./shared/bounds.ts";
import { Comparer } from "./shared/compare.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import type { Options, OptionValue } from "./shared/options.ts";
import type { Records, StateBackend } from "../lib/state/backend.ts";
import { LEFT } from "../lib/state/item.ts";
import { type Admission, DROP_LATE } from "../lib/time/admission.ts";
import { type Side, Sides } from "./shared/interval_sides.ts";
import type { Feed, Operator, ResultSink } from "./shared/operator.ts";

export type Status = "matched" | "mismatched" | "left_only" | "right_only";

export interface ReconcileSink<T> extends ResultSink {
  /** Without bounds `ts` only orders the results, and is not a time. */
  reconciled(ts: number, status: Status, left: T | undefined, right: T | undefined, differs?: string[]): void;
}

export interface ReconcileOptions<T> {
  bounds: Bounds | undefined;
  /** The names of what differs in a pair. */
  compare?: (left: T, right: T) => string[];
}

export class Reconcile<T> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  state: Record<Status, number> = { matched: 0, mismatched: 0, left_only: 0, right_only: 0 };
  private readonly records: Records<T>;
  private readonly sides: Sides<T>;

  constructor(
    private readonly options: ReconcileOptions<T>,
    store: StateBackend<T>,
    private readonly sink: ReconcileSink<T>,
  ) {
    this.records = store.records;
    this.sides = new Sides(store, options.bounds ?? { lower: -Infinity, upper: Infinity });
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { left, right } = this.sides;
    for (;;) {
      const record = feed.next();
      while (this.sides.due <= feed.watermark && this.expireOne(feed)) if (this.sink.full) yield;
      if (record === undefined) return;
      if (this.records.input(record) === LEFT) this.pairOrWait(record, left, right);
      else this.pairOrWait(record, right, left);
      if (this.sink.full) yield;
    }
  }

  private pairOrWait(record: T, ours: Side<T>, { waiting }: Side<T>): void {
    const { records } = this;
    const ts = records.ts(record);
    // Records that are too old have expired, so if the earliest is out of bounds, all are.
    const partner = records.hasKey(record) && ours.from <= 0 ? waiting.firstOfKey(record) : undefined;
    if (partner === undefined || records.ts(partner) - ts > ours.to) return this.sides.wait(ours, record);
    waiting.remove(partner);
    if (ours === this.sides.left) this.writePair(ts, record, partner);
    else this.writePair(ts, partner, record);
  }

  private writePair(ts: number, left: T, right: T): void {
    const differs = this.options.compare?.(left, right);
    if (differs !== undefined && differs.length > 0) {
      this.state.mismatched++;
      this.sink.reconciled(ts, "mismatched", left, right, differs);
    } else {
      this.state.matched++;
      this.sink.reconciled(ts, "matched", left, right);
    }
  }

  private expireOne(feed: Feed<T>): boolean {
    const record = this.sides.takeExpired(feed);
    if (record === undefined) return false;
    if (this.records.input(record) === LEFT) {
      this.state.left_only++;
      this.sink.reconciled(this.sides.left.deadline(record), "left_only", record, undefined);
    } else {
      this.state.right_only++;
      this.sink.reconciled(this.sides.right.deadline(record), "right_only", undefined, record);
    }
    return true;
  }
}

export interface Comparison {
  left: string;
  right: string;
}

export interface ReconcileSpec {
  kind: "reconcile";
  bounds?: Bounds;
  compare: Comparison[];
  /** A decimal in plain spelling. */
  tolerance: string;
  check: boolean;
  /** Absent for `first`. Always set where the inputs have no key. */
  match?: "best";
  compareAll?: { ignore: string[] };
}

export interface ReconcileSinks<T> {
  reconciled(timed: boolean): ReconcileSink<T>;
}

const definition = {
  inputs: 2 as const,
  read(options: Options): ReconcileSpec {
    options.requireWith(["tolerance"], "compare", "compareAll");
    options.requireWith(["ignore"], "compareAll");
    const isKeyed = ["key", "leftKey", "rightKey"].some((name) => options.has(name));
    const match = options.get("match")?.choice(["first", "best"]) ?? (isKeyed ? "first" : "best");
    const compare = options.get("compare")?.list().map(comparisonOf) ?? [];
    const compareAll = options.switched("compareAll") &&
      { ignore: options.get("ignore")?.list().map((field) => field.text()) ?? [] };
    if (!isKeyed && match === "first") {
      throw options.refusal({ kind: "missing", what: "a key", options: ["key"] });
    }
    if (!isKeyed && compare.length === 0 && !compareAll) {
      throw options.refusal({
        kind: "missing",
        what: "a key, or fields that must agree",
        options: ["key", "compare"],
      });
    }
    return {
      kind: "reconcile",
      bounds: readBounds(options),
      compare,
      tolerance: options.get("tolerance")?.decimal() ?? "0",
      check: options.switched("check") ?? false,
      match: match === "best" ? match : undefined,
      compareAll,
    };
  },
  traits: ({ bounds }: ReconcileSpec): Traits => ({
    time: bounds ? "required" : "optional",
    countsAsTime: true,
    reach: bounds,
  }),
  create<T extends Item>(
    { bounds, compare, tolerance }: ReconcileSpec,
    { store, field }: Context<T>,
    sinks: ReconcileSinks<T>,
  ): OperatorInstance<T, RecordCheck<T>> {
    const check = compare.length > 0 ? new Comparer(compare, parseDecimal(tolerance)!, field) : undefined;
    const operator = new Reconcile(
      { bounds, compare: check?.differences },
      store,
      sinks.reconciled(bounds !== undefined),
    );
    const figures = () => ({
      pairs: operator.state.matched + operator.state.mismatched,
      tally: operator.state,
    });
    return { operator, check, figures };
  },
};

function comparisonOf(field: OptionValue): Comparison {
  const wanted = 'a field name, or two as in "currency=ccy"';
  const names = field.text(wanted).split("=");
  if (names.length > 2 || names.includes("")) throw field.outOfRange(wanted);
  return { left: names[0]!, right: names.at(-1)! };
}

export const { inputs, read, traits, create } = definition;
