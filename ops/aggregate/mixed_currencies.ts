// Notices a sum over records whose currency field has different codes. It gives results no member.

import { currencyCodeIn, soundsLikeCurrency } from "../../lib/money/currency_field.ts";
import { looseName } from "../../lib/record/field.ts";
import { type MemberReader, TextMembers } from "../../lib/record/member_reader.ts";
import type { Accumulator } from "../groups/accumulator.ts";
import type { Row, Table } from "../groups/table.ts";
import type { Context } from "../shared/definition.ts";

/** So many records are searched for the field, as the first may leave it blank. After them its name must tell. */
const SEARCHED_RECORDS = 100;
/** A code is kept as the number that its letters spell in this base. */
const BASE = 36;

/** A row has two words: the first code of its records, and another if there is one. */
export class MixedCurrencies<T> implements Accumulator<T, [number, number]> {
  readonly names = [];
  private readonly at: number;
  private searchesLeft: number;
  private readonly ruledOut: Set<string>;
  private readonly members: MemberReader<T>;
  private watched: string | undefined = undefined;
  /** The names of the last record, and the watched one's place among them. */
  private lastNames: readonly string[] | undefined = undefined;
  private place = -1;
  private readonly codes = new Map<string | undefined, number>();

  /** `summed` is the name of a field that is added up. */
  constructor(
    private readonly table: Table,
    private readonly context: Context<T>,
    private readonly summed: string,
  ) {
    this.members = context.members?.() ?? new TextMembers(context.field("."));
    this.at = table.reserve(1);
    this.searchesLeft = context.notice === undefined ? 0 : SEARCHED_RECORDS;
    this.ruledOut = new Set(context.sources[0]!.key);
  }

  add(row: Row, record: T): void {
    if (this.searchesLeft > 0 && this.watched === undefined) this.search(record);
    if (this.watched !== undefined) this.include(row, this.codeOf(record, this.watched));
  }

  merge(row: Row, other: Row): void {
    if (this.watched !== undefined) this.load(row, this.save(other));
  }

  result(row: Row): void {
    const { watched, summed } = this;
    if (watched === undefined || this.table.words[2 * (row + this.at) + 1] === 0) return;
    const codes = this.save(row).map((code) => code.toString(BASE).toUpperCase());
    this.context.notice!({ kind: "mixed sum", summed, field: watched, codes });
    this.stop();
  }

  clear(row: Row): void {
    this.table.cells[row + this.at] = 0;
  }

  save(row: Row): [number, number] {
    const { at, table: { words } } = this;
    return [words[2 * (row + at)]!, words[2 * (row + at) + 1]!];
  }

  load(row: Row, codes: [number, number]): void {
    for (const code of codes) this.include(row, code);
  }

  private include(row: Row, code: number): void {
    const { at, table: { words } } = this;
    if (code !== 0 && (words[2 * (row + at)] ||= code) !== code) words[2 * (row + at) + 1] = code;
  }

  private search(record: T): void {
    this.searchesLeft--;
    const { members } = this;
    const names = members.read(record);
    const candidates = names.filter((name, index) => {
      const code = currencyCodeIn(members.json(index), name);
      if (code === undefined && !soundsLikeCurrency(name)) this.ruledOut.add(name);
      return Boolean(code) && !this.ruledOut.has(name);
    });
    this.watched = candidates.find(soundsLikeCurrency) ?? candidates[0];
    if (this.searchesLeft === 0) this.watched ??= names.find(soundsLikeCurrency);
  }

  /** 0 for a blank. A value that is no code shows the field to hold something else, unless its name is telling. */
  private codeOf(record: T, name: string): number {
    const names = this.members.read(record);
    if (names !== this.lastNames) {
      this.place = names.findLastIndex((other) => looseName(other) === looseName(name));
    }
    this.lastNames = names;
    const json = this.place < 0 ? undefined : this.members.json(this.place);
    let number = this.codes.get(json);
    if (number !== undefined) return number;
    const code = currencyCodeIn(json, name);
    if (code === undefined && !soundsLikeCurrency(name)) this.stop();
    number = code ? parseInt(code, BASE) : 0;
    // Codes and blanks are few, but other values need not be.
    if (code !== undefined) this.codes.set(json, number);
    return number;
  }

  private stop(): void {
    this.watched = undefined;
    this.searchesLeft = 0;
  }
}
