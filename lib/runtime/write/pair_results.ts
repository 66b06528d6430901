// The results of the joins, cogroup and reconcile, spliced together from their records' own text.

import type { GroupSink } from "../../../ops/cogroup.ts";
import type { ReconcileSink, Status } from "../../../ops/reconcile.ts";
import { byStatus } from "../../../ops/reconcile/tally.ts";
import type { PairSink, Window } from "../../../ops/shared/operator.ts";
import type { Entry } from "../../record/entries.ts";
import { KEY_HEAD, NO_HEAD, TIMED_HEAD } from "../../record/splice_layout.ts";
import type { MainOutput } from "./main_output.ts";
import type { Output } from "./output.ts";
import type { Outputs } from "./outputs.ts";
import type { PairFilter } from "./pair_filter.ts";
import { type Form, keepForm } from "./splicer.ts";

const END = "}\n";
/** Any further lists of what differs are written one by one. */
const MOST_DIFFERS_KEPT = 1024;

abstract class SplicedResults {
  protected readonly output: Output;
  protected readonly outputs: Outputs;
  /** Unless it is, each result is spliced at once, for its text to be looked at. */
  protected isPlain: boolean;

  /** Unless `timed`, results have no time. */
  constructor(protected readonly main: MainOutput, private readonly timed: boolean) {
    ({ output: this.output, outputs: this.outputs, isPlain: this.isPlain } = main);
  }

  get full(): boolean {
    return this.outputs.full;
  }

  /** For the start of a result. */
  protected headForm(first: string, ...texts: string[]): Form {
    const { arena } = this.main.entries;
    return this.timed
      ? keepForm(arena, TIMED_HEAD, first, ...texts)
      : keepForm(arena, KEY_HEAD, `,"ts":null${first}`, ...texts);
  }

  protected write(form: Form, ts: number, left?: Entry, right?: Entry, window?: Window): void {
    if (!this.isPlain) this.main.begin();
    this.output.putSplice(form, left, right, ts, window);
    this.end(ts, left ?? right!);
  }

  protected end(ts: number, first: Entry): void {
    if (this.isPlain) return void this.outputs.results++;
    this.reopenLine();
    this.main.end(ts, first);
  }

  protected reopenLine(): void {
    this.output.finishSplicing();
    this.output.length--;
  }
}

export class PairResults extends SplicedResults implements PairSink<Entry> {
  private readonly form = this.headForm(',"left":', ',"right":', END);

  constructor(main: MainOutput, timed: boolean, private readonly filter: PairFilter | undefined) {
    if (filter !== undefined) main.dropWhere();
    super(main, timed);
  }

  pair(ts: number, left: Entry | undefined, right: Entry | undefined, window?: Window): void {
    if (this.filter === undefined || this.passes(ts, left, right, window)) {
      this.write(this.form, ts, left, right, window);
    }
  }

  private passes(ts: number, left?: Entry, right?: Entry, window?: Window): boolean {
    try {
      return Boolean(this.filter!(left, right));
    } catch (thrown) {
      this.main.begin().putSplice(this.form, left, right, ts, window);
      this.reopenLine();
      this.main.endAsBad(ts, left ?? right!, thrown);
      return false;
    }
  }
}

export class ReconcileResults extends SplicedResults implements ReconcileSink<Entry> {
  private readonly forms = byStatus((status) => this.formOf(status, END));
  /** By the end of their text. */
  private readonly differingForms = new Map<string, Form>();

  reconciled(ts: number, status: Status, left?: Entry, right?: Entry, differs?: string[]): void {
    if (differs !== undefined) return this.writeMismatch(ts, left!, right!, differs);
    this.write(status === "matched" ? this.forms.matched : this.forms[status], ts, left, right);
  }

  private writeMismatch(ts: number, left: Entry, right: Entry, differs: string[]): void {
    const { differingForms: forms, output } = this;
    const end = `,"differs":${JSON.stringify(differs)}${END}`;
    if (!forms.has(end) && forms.size < MOST_DIFFERS_KEPT) forms.set(end, this.formOf("mismatched", end));
    if (forms.has(end)) return this.write(forms.get(end)!, ts, left, right);
    this.main.begin().putSplice(this.forms.mismatched, left, right, ts);
    output.finishSplicing();
    output.length -= END.length;
    output.putText(end);
    this.end(ts, left);
  }

  private formOf(status: Status, end: string): Form {
    return this.headForm(`,"status":"${status}","left":`, ',"right":', end);
  }
}

export class GroupResults extends SplicedResults implements GroupSink<Entry> {
  private readonly withLeft = this.headForm(',"left":[', "");
  private readonly withoutLeft = this.headForm(',"left":[],"right":[', "");
  private readonly firstRight = this.partForm('],"right":[', "");
  private readonly further = this.partForm(",", "");
  private readonly afterRights = this.partForm(`]${END}`);
  private readonly afterLefts = this.partForm(`],"right":[]${END}`);

  group(ts: number, left: Entry[], right: Entry[], window?: Window): void {
    const { output } = this;
    const first = left[0] ?? right[0]!;
    if (!this.isPlain) this.main.begin();
    output.putSplice(left.length > 0 ? this.withLeft : this.withoutLeft, first, undefined, ts, window);
    for (let index = 1; index < left.length; index++) this.putPart(this.further, left[index]);
    if (left.length > 0 && right.length > 0) this.putPart(this.firstRight, right[0]);
    for (let index = 1; index < right.length; index++) this.putPart(this.further, right[index]);
    this.putPart(right.length > 0 ? this.afterRights : this.afterLefts, undefined);
    this.end(ts, first);
  }

  private putPart(form: Form, record: Entry | undefined): void {
    this.output.putSplice(form, record, undefined, 0);
  }

  private partForm(...texts: string[]): Form {
    return keepForm(this.main.entries.arena, NO_HEAD, ...texts);
  }
}
