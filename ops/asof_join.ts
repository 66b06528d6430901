// As-of join: each left record with the latest right record of its key whose time is not after its own.
//
// Of right records at one time the last line counts, and one that is exactly `within` old still does. A
// result has the left record's time. One right record is held per key. A late record takes no part.

import type { Buffer, Records, StateBackend } from "../lib/state/backend.ts";
import { LEFT } from "../lib/state/item.ts";
import { type Admission, DROP_LATE } from "../lib/time/admission.ts";
import type { JoinSinks } from "./join.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { Options } from "./shared/options.ts";
import type { Feed, Operator, PairSink } from "./shared/operator.ts";

export interface AsofOptions {
  within: number;
  how: "left" | "inner";
  /** Without keys, the latest right record serves all. */
  keyed: boolean;
}

export class AsofJoin<T> implements Operator<T> {
  readonly order = "time, right first";
  readonly admission: Admission = DROP_LATE;
  state: { pairs: number } = { pairs: 0 };
  private readonly latest: Buffer<T>;
  private readonly records: Records<T>;

  constructor(
    private readonly options: AsofOptions,
    store: StateBackend<T>,
    private readonly sink: PairSink<T>,
  ) {
    this.latest = store.buffer("latest");
    this.records = store.records;
  }

  *step(feed: Feed<T>): Iterable<void> {
    for (;;) {
      const record = feed.next();
      this.forgetUpTo(feed.watermark - this.options.within, feed.watermark === Infinity);
      if (record === undefined) return;

      const canMatch = this.records.hasKey(record) || !this.options.keyed;
      const known = canMatch ? this.latest.firstOfKey(record) : undefined;
      if (this.records.input(record) === LEFT) {
        if (known !== undefined) this.state.pairs++;
        if (known !== undefined || this.options.how === "left") {
          this.sink.pair(this.records.ts(record), record, known);
        }
        if (this.sink.full) yield;
      } else if (canMatch) {
        if (known !== undefined) this.latest.remove(known);
        this.latest.add(record);
      }
    }
  }

  private forgetUpTo(time: number, ended: boolean): void {
    const { latest, records } = this;
    for (
      let old = latest.oldest();
      old !== undefined && (ended || records.ts(old) <= time);
      old = latest.oldest()
    ) {
      latest.remove(old);
    }
  }
}

export interface AsofJoinSpec {
  kind: "asof-join";
  within?: number;
  how: "left" | "inner";
  /** Absent for `backward`. */
  direction?: "forward" | "nearest";
  excludeEqual?: true;
}

const definition = {
  inputs: 2 as const,
  read(options: Options): AsofJoinSpec {
    const direction = options.get("direction")?.choice(["backward", "forward", "nearest"]);
    return {
      kind: "asof-join",
      within: options.get("within")?.duration(0),
      how: options.get("how")?.choice(["left", "inner"]) ?? "left",
      direction: direction === "backward" ? undefined : direction,
      excludeEqual: options.switched("excludeEqual"),
    };
  },
  traits: ({ within = Infinity, direction }: AsofJoinSpec): Traits => ({
    time: "required",
    reach: { lower: direction === "forward" ? 0 : -within, upper: direction ? within : 0 },
  }),
  create<T>(
    { within = Infinity, how }: AsofJoinSpec,
    { store, keyed }: Context<T>,
    sinks: JoinSinks<T>,
  ): OperatorInstance<T, never> {
    const operator = new AsofJoin({ within, how, keyed }, store, sinks.pairs(true));
    return { operator, figures: () => operator.state };
  },
};

export const { inputs, read, traits, create } = definition;
