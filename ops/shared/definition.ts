// What each operator's file tells the rest of weir: its traits, and the instance that it makes for a run.

import type { Conventions } from "../../lib/record/loose.ts";
import type { MemberReader } from "../../lib/record/member_reader.ts";
import type { StateBackend } from "../../lib/state/backend.ts";
import type { FieldTotals, PassTally, Tally } from "../reconcile/tally.ts";
import type { Bounds } from "./bounds.ts";
import type { FieldAccess } from "./fields.ts";
import type { Notice } from "./notices.ts";
import type { Operator } from "./operator.ts";

export type Order = "time" | "arrival";

/** What can be known of an operator before it runs. */
export interface Traits {
  /** Where it is not required, time is used only if a time field is named. */
  time: "required" | "optional";
  /** Without time, records are ordered by their number in their input. */
  countsAsTime?: boolean;
  /** In arrival order a record may lack its time. */
  toleratesMissingTime?: boolean;
  needsKey?: boolean;
  /** It writes nothing before its inputs end. */
  needsEnd?: boolean;
  /** Whether users may choose the order, and whether that choice changes only when results appear. */
  order?: "changes timing" | "changes results";
  /** Each result is made of one record, which is written even if it is late. */
  passesRecords?: boolean;
  /** Each result has one record, or none, under `left` and under `right`. */
  pairsRecords?: boolean;
  /** No result holds a record, and only its key, its time and its `field`s are read. */
  readsFieldsOnly?: boolean;
  /** It keeps a row of accumulators for each group of records, and asks its sinks for a `groupHost`. */
  groupsRecords?: boolean;
  /** How far in time a right record can be from a left one that it meets, if there is a limit. */
  reach?: Bounds;
  /** Some bound is in business days, so holidays matter. */
  countsBusinessDays?: boolean;
}

/** What an operator is made from, besides its spec and its sinks. */
export interface Context<T> {
  store: StateBackend<T>;
  field: FieldAccess<T>;
  /** Makes a reader of all members, where there is a quicker one than `TextMembers`. */
  members?(): MemberReader<T>;
  order: Order;
  /** Whether any input may keep its reader waiting. Absent where that is not known. */
  isLive?(): boolean;
  /** Whether the first input has times, and whether it has keys. */
  timed: boolean;
  keyed: boolean;
  /** The zone of windows, and of the dates that bounds count. Absent for UTC. */
  zone: string | undefined;
  /** The dates that business days pass over, as days since 1970. */
  holidays?: readonly number[];
  loose: boolean;
  /** One for each input. */
  sources: readonly Source[];
  /** Absent where nobody would be told, so that nothing needs to be looked for. */
  notice?(notice: Notice): void;
  /** Whether `figures` should have totals, which cost time. */
  wantsTotals?: boolean;
}

/** How one input is read, as far as an operator may need to know. */
export interface Source extends Conventions {
  /** The fields of its key and its time, where they have names. */
  key: readonly string[];
  time?: string;
}

/** A part of a run whose `state` a checkpoint keeps. */
export interface Stateful {
  /** Plain data, read when a checkpoint is written. It may be a getter. */
  state?: object;
  /** If present, this takes up a saved state in place of an assignment. `version` is the checkpoint's format. */
  restore?(saved: object, version: number): void;
}

export interface OperatorInstance<T, Check = unknown> {
  operator: Operator<T>;
  /** Looks at every record before it is admitted. */
  check?: Check;
  /** Its other parts with a state, by the names under which checkpoints keep them. */
  kept?: Record<string, Stateful | undefined>;
  /** `pairs` is 0 only if no record has found a partner. */
  figures?(): {
    pairs?: number;
    nextTimer?: number;
    tally?: Tally;
    passes?: PassTally[];
    totals?: FieldTotals[];
  };
}
