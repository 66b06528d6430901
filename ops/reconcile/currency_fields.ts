// Finds the field that names the currency of an input's records, from the records of the results as they pass.
//
// Only the last record can show that a field's values are all currency codes. So a record's codes are noted for
// every field that is still a candidate, and are resolved in the end.

import { currencyCodeIn, soundsLikeCurrency } from "../../lib/money/currency_field.ts";
import { looseName } from "../../lib/record/field.ts";
import type { MemberReader } from "../../lib/record/member_reader.ts";

interface Candidate {
  field: string;
  isRuledOut: boolean;
  /** The first two that it has had. */
  codes: string[];
}

/** Plain data, which a checkpoint keeps. */
export interface CurrencyFieldsState {
  examined: number;
  candidates: Candidate[];
}

/** After so many records, a field that has only been blank stays a candidate only if its name is telling. */
const RECORDS_EXAMINED_WHOLE = 1000;
const MOST_CANDIDATES = 256;
const MOST_CODES_REMEMBERED = 1024;

/** The code of a record whose fields name different currencies. */
export const IN_DOUBT = "?";

/** For one input. */
export class CurrencyFields<T> {
  state: CurrencyFieldsState = { examined: 0, candidates: [] };
  /** For the records with these names, the candidates among their members. */
  private names: readonly string[] | undefined = undefined;
  private places: { index: number; number: number; notes: Map<string, string> }[] = [];

  /** Where several fields hold codes, one of `preferred` is the currency. */
  constructor(private readonly reader: MemberReader<T>, private readonly preferred: readonly string[]) {}

  /** What the record's fields say, for `currencyOf`. */
  codesOf(record: T): string {
    const { state, reader } = this;
    if (state.examined === RECORDS_EXAMINED_WHOLE && this.names !== undefined && this.places.length === 0) {
      return "";
    }
    if (state.examined < RECORDS_EXAMINED_WHOLE && ++state.examined === RECORDS_EXAMINED_WHOLE) {
      this.dropBlankFields();
    }
    const names = reader.read(record);
    if (names !== this.names) this.place(names);
    let codes = "";
    for (const { index, number, notes } of this.places) {
      const json = reader.json(index);
      codes += notes.get(json) ?? this.examine(number, json, notes);
    }
    return codes;
  }

  /** As far as the records so far tell. `undefined` for none, and `IN_DOUBT` if that matters. */
  currencyOf(codes: string): string | undefined {
    const fields = this.fields;
    const found = new Set<string>();
    for (const [, number, code] of codes.matchAll(/(\d+)([A-Z]+)/g)) {
      if (fields.includes(this.state.candidates[Number(number)]!)) found.add(code!);
    }
    if (found.size <= 1) return [...found][0];
    // If no field has a second code, all records have one currency, whichever that is.
    return fields.some(({ codes }) => codes.length > 1) ? IN_DOUBT : undefined;
  }

  get fieldNames(): string[] {
    return this.fields.map(({ field }) => field);
  }

  private get fields(): Candidate[] {
    const fields = this.state.candidates.filter(({ isRuledOut, codes }) => !isRuledOut && codes.length > 0);
    const preferred = fields.filter(({ field }) => this.preferred.map(looseName).includes(looseName(field)));
    const telling = fields.filter(({ field }) => soundsLikeCurrency(field));
    return [preferred, telling].find(({ length }) => length > 0) ?? fields;
  }

  private place(names: readonly string[]): void {
    const { candidates, examined } = this.state;
    this.names = names;
    this.places = names.flatMap((field, index) => {
      let number = candidates.findIndex((candidate) => candidate.field === field);
      const isWelcome = examined < RECORDS_EXAMINED_WHOLE || soundsLikeCurrency(field);
      if (number < 0 && isWelcome && candidates.length < MOST_CANDIDATES) {
        number = candidates.push({ field, isRuledOut: false, codes: [] }) - 1;
      }
      return number < 0 || candidates[number]!.isRuledOut ? [] : { index, number, notes: new Map() };
    });
  }

  /** Gives the value's share of `codesOf`. */
  private examine(number: number, json: string, notes: Map<string, string>): string {
    const candidate = this.state.candidates[number]!;
    const code = currencyCodeIn(json, candidate.field);
    // One "n/a" among the codes of a field called "currency" must not have them all added up.
    const isKnown = candidate.codes.length > 0 && soundsLikeCurrency(candidate.field);
    if (code === undefined && !isKnown) this.ruleOut(candidate);
    if (code && candidate.codes.length < 2 && !candidate.codes.includes(code)) candidate.codes.push(code);
    const note = code ? `${number}${code}` : "";
    if (notes.size < MOST_CODES_REMEMBERED) notes.set(json, note);
    return note;
  }

  private dropBlankFields(): void {
    for (const candidate of this.state.candidates) {
      if (candidate.codes.length === 0 && !soundsLikeCurrency(candidate.field)) this.ruleOut(candidate);
    }
  }

  private ruleOut(candidate: Candidate): void {
    candidate.isRuledOut = true;
    this.names = undefined;
  }
}
