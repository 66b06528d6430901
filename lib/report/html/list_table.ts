// A table of items. Each is a `tbody`, with a row for each of its records, and then their other fields.

import { STATUSES } from "../../../ops/reconcile/tally.ts";
import { formatDecimal, negate } from "../../record/decimal.ts";
import { LEFT } from "../../state/backend.ts";
import { counted, grouped } from "../../spelling.ts";
import { changesOf, currencyLabel, type MoneyField, moneyFieldsOf } from "../bridges.ts";
import type { Findings, Item, ItemRecord } from "../findings.ts";
import {
  GUESSES,
  type ListedItem,
  listedItemOf,
  type ListedRecord,
  manySideOf,
  revealed,
} from "../listed_item.ts";
import { classes, type Content, element, joined, type Markup } from "../markup.ts";
import { textOf } from "../record_fields.ts";
import { amount, clockTime } from "../wording.ts";
import { statusDot } from "./elements.ts";
import { type Column, columnsOf, LONGEST_SHORT_TEXT } from "./list_columns.ts";

/** On a screen. The script shows more when it is asked to, and paper has them all. */
const SHOWN_AT_FIRST = 100;
const EMPTY_CELL = element("td", {});
const STATUS_LABELS = {
  matched: "Matched",
  mismatched: "Mismatched",
  left_only: "No partner",
  right_only: "No partner",
};
/** Seconds, milliseconds, microseconds or nanoseconds since 1970, whose day no reader can tell. */
const EPOCH_TIME = /^(\d{9,10}|\d{12,13}|\d{15,16}|\d{18,19})(\.\d+)?$/;

export class ListTable {
  /** Those that have a column of differences. */
  readonly moneyFields: MoneyField[];
  private readonly columns: Column[];

  constructor(private readonly items: Item[], private readonly findings: Findings) {
    // No amounts have been read of the items that a finished run of an older release has left in its checkpoint.
    const hasAmounts = items.some(({ records }) => records.some(({ amounts }) => amounts.length > 0));
    this.columns = columnsOf(items, hasAmounts ? moneyFieldsOf(findings) : [], findings);
    this.moneyFields = this.columns.flatMap(({ money }) => money ?? []);
  }

  markup(): Markup {
    const head = element("thead", {}, element("tr", {}, this.headings()));
    const bodies = this.items.map((item, index) =>
      joined(this.body(listedItemOf(item, this.findings), index))
    );
    return element("table", { class: "list", "data-page": SHOWN_AT_FIRST }, head, bodies);
  }

  private headings(): Content {
    const heading = (label: Content, kind?: string): Markup =>
      element("th", { scope: "col", class: kind }, label);
    const ofColumns = this.columns.map((column) => {
      const [name, other] = new Set(column.names.filter((name) => name !== undefined));
      return [
        heading([name, other !== undefined && [" ", element("small", {}, other)]], classOf(column)),
        column.money && heading("Difference", "number"),
      ];
    });
    return [heading("No.", "number"), heading("Status"), heading("Input and line", "unsorted"), ofColumns];
  }

  private body(item: ListedItem, index: number): Markup {
    const isGroup = item.results > 1;
    const many = isGroup ? item.records.filter(({ side }) => side === manySideOf(item)) : [];
    // The single record of a group comes first, so that the many stand above their sum.
    const records = isGroup
      ? [item.records.find(({ side }) => side !== many[0]!.side)!, ...many]
      : item.records;
    const placed = records.map((record) => this.columns.map((column) => nameIn(column, record)));
    const otherNames = records.map((record, at) => otherNamesOf(record, placed[at]!));
    const rows = records.map((record, at) => {
      const cells = this.columns.map((column, number) => [
        this.cell(column, record, placed[at]![number]),
        column.money && (at === 0 ? this.changeCell(column.money, item) : EMPTY_CELL),
      ]);
      const first = at === 0 ? opening(item) : at === 1 ? [EMPTY_CELL, this.passCell(item)] : undefined;
      return [
        row("record", first, this.originOf(record), cells),
        isGroup && this.otherRow(undefined, record, otherNames[at]!),
      ];
    });
    const last = isGroup ? this.sumRow(item, many) : this.otherRows(records, otherNames);
    return element("tbody", { class: classes(item.status, index >= SHOWN_AT_FIRST && "later") }, rows, last);
  }

  private passCell({ pass, group }: Item): Markup {
    const words = [pass && this.findings.operation.laterPasses && `Pass ${pass}`, group && `Group ${group}`];
    return words.some(Boolean)
      ? element("td", { class: "pass" }, words.filter(Boolean).join(" · "))
      : EMPTY_CELL;
  }

  private originOf({ side, part, line, standsFor }: ItemRecord): Content {
    if (standsFor) return `and ${grouped(standsFor)} more`;
    const number = line !== undefined && element("i", {}, `:${line}`);
    return part === undefined ? [this.findings.names[side], number] : element("div", {}, part, number);
  }

  private cell(column: Column, record: ListedRecord, name: string | undefined): Markup {
    if (record.standsFor) return this.sumCell(column, [record], false);
    const json = name === undefined ? undefined : record.fields.values.get(name);
    const rank = json === undefined ? undefined : column.rankOf(json, record);
    const isAmount = column.content === "amounts" && rank !== undefined;
    const content = name === undefined ? "" : shown(name, record, isAmount ? "amount" : column.role);
    if (content === "") return EMPTY_CELL;
    const clock = column.role === "time" && record.ts !== undefined && EPOCH_TIME.test(textOf(json)) &&
      [" ", element("small", {}, clockTime(record.ts, this.findings.job.zone))];
    const kind = !isAmount && column.role !== "time" && textOf(json).length > LONGEST_SHORT_TEXT
      ? "long"
      : classOf(column);
    return element("td", { class: kind, "data-name": name, "data-sort": rank }, content, clock);
  }

  private changeCell({ slot, decimals }: MoneyField, { records }: Item): Markup {
    const changes = [...changesOf(records, slot, this.findings)];
    const kind = classes("change number", changes.every(([, { units }]) => units === 0n) && "absent");
    const figures = changes.map(([currency, change]) =>
      withCurrency(amount(change, decimals, "+"), currency)
    );
    return element("td", { class: kind, "data-sort": changes[0] && formatDecimal(changes[0][1]) }, figures);
  }

  private sumRow({ results, differs }: Item, many: ItemRecord[]): Markup {
    const cells = this.columns.map((column) => [
      this.sumCell(column, many, differs.includes(column.paths[LEFT]!)),
      column.money && EMPTY_CELL,
    ]);
    return row("sum", undefined, `Sum of ${counted(results, "record")}`, cells);
  }

  /** The records are of one side. */
  private sumCell({ money }: Column, records: ItemRecord[], differs: boolean): Markup {
    if (money === undefined) return EMPTY_CELL;
    const sums = Array.from(
      changesOf(records, money.slot, this.findings),
      ([currency, change]) =>
        withCurrency(amount(records[0]!.side === LEFT ? negate(change) : change, money.decimals), currency),
    );
    return element("td", { class: "number" }, differs ? element("mark", {}, sums) : sums);
  }

  /** What two records have in common is shown once. */
  private otherRows(records: ListedRecord[], names: string[][]): Content {
    if (records.length === 1) return this.otherRow(undefined, records[0]!, names[0]!);
    const [left, right] = records as [ListedRecord, ListedRecord];
    const rightNames = new Set(names[1]);
    const common = new Set(
      names[0]!.filter((name) =>
        rightNames.has(name) && left.fields.values.get(name) === right.fields.values.get(name) &&
        !left.differs.has(name) && !right.differs.has(name)
      ),
    );
    const ownRows = records.map((record, side) =>
      this.otherRow(this.findings.names[side], record, names[side]!.filter((name) => !common.has(name)))
    );
    return [ownRows, this.otherRow("Both", left, [...common])];
  }

  private otherRow(label: string | undefined, record: ListedRecord, names: string[]): Content {
    const fields = names.flatMap((name) => {
      const content = record.standsFor ? "" : shown(name, record, "other");
      return content === "" ? [] : [element("span", { "data-name": name }, content), " "];
    });
    const colspan = this.columns.length + this.moneyFields.length;
    return fields.length > 0 && row("others", undefined, label, element("td", { colspan }, fields));
  }
}

function opening({ serial, status, guess }: Item): Content {
  const mark = guess && [" ", element("span", { class: "guess" }, GUESSES[guess])];
  const rank = STATUSES.indexOf(status) + (guess ? 0 : 0.5);
  return [
    element("td", { class: "serial number", "data-sort": serial }, grouped(serial)),
    element(
      "th",
      { scope: "rowgroup", class: "status", "data-sort": rank },
      statusDot(status),
      STATUS_LABELS[status],
      mark,
    ),
  ];
}

function classOf({ content }: Column): string {
  return content === "amounts" ? "number" : content;
}

function nameIn({ paths }: Column, { side, fields }: ListedRecord): string | undefined {
  return paths[side] === undefined ? undefined : fields.nameOf(paths[side]) ?? paths[side];
}

/** The fields that have no column. */
function otherNamesOf(
  { fields: { values }, differs }: ListedRecord,
  placed: (string | undefined)[],
): string[] {
  const names = differs.size === 0 ? [...values.keys()] : [...new Set([...values.keys(), ...differs.keys()])];
  return names.filter((name) => !placed.includes(name));
}

function row(kind: string, first: Content, origin: Content, cells: Content): Markup {
  const label = element("td", { class: "side" }, origin);
  return element("tr", { class: kind }, first ?? [EMPTY_CELL, EMPTY_CELL], label, cells);
}

function withCurrency(figure: Markup, currency: string | undefined): Markup {
  return currency === undefined
    ? figure
    : element("div", {}, figure, " ", element("small", {}, currencyLabel(currency)));
}

/** What cannot be seen may be why a key found no partner, or all that differs in a text. An amount's blanks are harmless. */
function shown(name: string, { fields, differs }: ListedRecord, kind: Column["role"] | "amount"): Content {
  const json = fields.values.get(name);
  const text = textOf(json);
  if (!differs.has(name)) return kind === "key" ? revealed(text) : text;
  if (text === "") return element("mark", { class: "empty" }, json === "null" ? "null" : "empty");
  return element("mark", {}, kind === "amount" ? text : revealed(text, differs.get(name)));
}
