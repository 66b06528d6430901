// The table of differences. Each is a `tbody`, with a row for each of its records, and then their other fields.

import { currenciesConflict } from "../money/currency.ts";
import { type Amount, isMissingAmount } from "../record/amounts.ts";
import { add, type Decimal, formatDecimal, negate } from "../record/decimal.ts";
import { grouped } from "../spelling.ts";
import { epochMillis, likelyUnit, parseEpochNumber } from "../time/epoch_number.ts";
import { bridgeOf } from "./bridge.ts";
import { type Column, columnsOf, textOf } from "./difference_columns.ts";
import { differingFields } from "./differing_fields.ts";
import { type Difference, type Findings, rightNameOf } from "./findings.ts";
import { classes, type Content, element, type Markup } from "./markup.ts";
import { amount, clockTime, statusDot } from "./wording.ts";

export const KINDS: Difference["status"][] = ["mismatched", "left_only", "right_only"];

/** On a screen. The script shows more when it is asked to, and paper has them all. */
const SHOWN_AT_FIRST = 100;
const MOST_CHANGE_COLUMNS = 2;
const EMPTY_CELL = element("td", {});
const NOTHING: Amount = { units: 0n, scale: 0 };
/** Seconds, milliseconds, microseconds or nanoseconds since 1970, whose day no reader can tell. */
const EPOCH_TIME = /^(\d{9,10}|\d{12,13}|\d{15,16}|\d{18,19})(\.\d+)?$/;

/** One record of a difference. */
interface Line {
  side: number;
  fields: Map<string, string>;
  /** The fields that differ, by their names on this side. */
  differs: Set<string>;
}

export class DifferenceTable {
  private readonly columns: Column[];
  /** For the columns that are followed by their difference, its decimal places. */
  private readonly changes = new Map<Column, number>();
  /** For each side, the fields that have a column. */
  private readonly placed: Set<string | undefined>[];

  constructor(private readonly findings: Findings) {
    const columns = this.columns = columnsOf(findings);
    for (const totals of findings.run.totals ?? []) {
      const column = columns.find(({ role, names }) => role === "compared" && names[0] === totals.field);
      if (column && this.changes.size < MOST_CHANGE_COLUMNS) {
        this.changes.set(column, bridgeOf(totals).decimals);
      }
    }
    this.placed = [0, 1].map((side) => new Set(columns.map(({ names }) => names[side])));
  }

  get hasChanges(): boolean {
    return this.changes.size > 0;
  }

  markup(): Markup {
    const head = element("thead", {}, element("tr", {}, this.headings()));
    const bodies = this.findings.differences.map((difference, index) => ["\n", this.body(difference, index)]);
    return element("table", { id: "list", "data-page": SHOWN_AT_FIRST }, head, bodies);
  }

  private headings(): Content {
    const sorting = (label: Content, kind?: string): Markup =>
      element("th", { scope: "col", class: kind }, element("button", { type: "button" }, label));
    const ofColumns = this.columns.map((column) => {
      const [name, other] = new Set(column.names.filter((name) => name !== undefined));
      return [
        sorting([name, other !== undefined && [" ", element("small", {}, other)]], classOf(column)),
        this.changes.has(column) && sorting("Difference", "number"),
      ];
    });
    const input = element("th", { scope: "col", class: "unsorted" }, "Input");
    return [sorting("No.", "number"), sorting("Status"), input, ofColumns];
  }

  private body(difference: Difference, index: number): Markup {
    const { status } = difference;
    const lines = this.linesOf(difference);
    const label = [statusDot(status), status === "mismatched" ? "Mismatched" : "No partner"];
    const opening = [
      element("td", { class: "serial number", "data-sort": index }, grouped(index + 1)),
      element("th", { scope: "rowgroup", class: "status", "data-sort": KINDS.indexOf(status) }, label),
    ];
    const rows = lines.map((line, at) => {
      const cells = this.columns.map((column) => [
        this.cell(column, line, difference),
        this.changes.has(column) && (at === 0 ? this.changeCell(column, lines) : EMPTY_CELL),
      ]);
      return row("record", at === 0 ? opening : undefined, this.findings.names[line.side], cells);
    });
    const kind = classes(status, index >= SHOWN_AT_FIRST && "later");
    return element("tbody", { class: kind }, rows, this.otherRows(lines));
  }

  /** The fields that have no column. What two records have in common is shown once. */
  private otherRows(lines: Line[]): Content {
    const others = lines.map(({ side, fields, differs }) =>
      [...new Set([...fields.keys(), ...differs])].filter((name) => !this.placed[side]!.has(name))
    );
    const isCommon = (name: string): boolean =>
      lines.length > 1 && lines[0]!.fields.get(name) === lines[1]!.fields.get(name) &&
      lines.every(({ side, differs }) => !differs.has(name) && !this.placed[side]!.has(name));
    const rowOf = (label: string | undefined, line: Line, names: string[]): Content => {
      const fields = names.flatMap((name) => {
        const content = shown(name, line);
        return content === "" ? [] : [element("span", { "data-name": name }, content), " "];
      });
      const colspan = this.columns.length + this.changes.size;
      return fields.length > 0 && row("others", undefined, label, element("td", { colspan }, fields));
    };
    const ownRows = lines.map((line, at) => {
      const label = lines.length > 1 ? this.findings.names[line.side] : undefined;
      return rowOf(label, line, others[at]!.filter((name) => !isCommon(name)));
    });
    return [ownRows, rowOf("Both", lines[0]!, others[0]!.filter(isCommon))];
  }

  private linesOf({ sides, differs }: Difference): Line[] {
    const [left, right] = sides.map((fields) => fields && new Map(fields));
    const marks = differs.flatMap((path) =>
      differingFields([path, rightNameOf(path, this.findings)], [left!, right!])
    );
    return [left, right].flatMap((fields, side) =>
      fields ? { side, fields, differs: new Set(marks.map((names) => names[side]!)) } : []
    );
  }

  private cell(column: Column, line: Line, difference: Difference): Markup {
    const name = column.names[line.side];
    const json = valueIn(column, line);
    const content = name === undefined ? "" : shown(name, line);
    if (content === "") return EMPTY_CELL;
    const isTime = column.role === "time";
    const value = column.content === "amounts" ? column.amountOf(json, line.side) : undefined;
    const rank = isTime ? this.timeOf(difference) : value && formatDecimal(value);
    const attributes = { class: classOf(column), "data-name": name, "data-sort": rank };
    return element("td", attributes, content, isTime && this.epochNote(textOf(json), line.side));
  }

  private changeCell(column: Column, lines: Line[]): Markup {
    const change = changeOf(column, lines);
    const kind = classes("change number", change?.units === 0n && "absent");
    const attributes = { class: kind, "data-sort": change && formatDecimal(change) };
    return element("td", attributes, change && amount(change, this.changes.get(column)!, "+"));
  }

  /** A record without a partner gives its result when the bounds have run out. */
  private timeOf({ status, ts }: Difference): number | undefined {
    const { bounds } = this.findings.operation;
    if (ts === null || bounds === undefined) return undefined;
    const waited = { mismatched: 0, left_only: bounds.upper, right_only: -bounds.lower }[status];
    return ts - Math.max(0, waited);
  }

  private epochNote(text: string, side: number): Content {
    const { zone, inputs } = this.findings.job;
    const { timeUnit, timeFormat } = inputs[side]!;
    const number = timeFormat === undefined && EPOCH_TIME.test(text) ? parseEpochNumber(text) : undefined;
    const time = number && epochMillis(number, timeUnit ?? likelyUnit(number));
    return time !== undefined && [" ", element("small", {}, clockTime(time, zone))];
  }
}

function classOf({ content }: Column): string {
  return content === "amounts" ? "number" : content;
}

function valueIn({ names }: Column, { side, fields }: Line): string | undefined {
  return names[side] === undefined ? undefined : fields.get(names[side]);
}

function row(kind: string, opening: Content, input: string | undefined, cells: Content): Markup {
  const label = element("td", { class: "side" }, input);
  return element("tr", { class: kind }, opening ?? [EMPTY_CELL, EMPTY_CELL], label, cells);
}

function shown(name: string, { fields, differs }: Line): Content {
  const text = textOf(fields.get(name));
  if (!differs.has(name)) return text;
  // Outer blanks may be all that differs.
  const visible = text.replace(/^ +| +$/g, (blanks) => "␣".repeat(blanks.length));
  return element("mark", { class: text === "" && "empty" }, visible || "empty");
}

/** Right less left, if both can be read for certain. What is missing counts as nothing, as in the totals. */
function changeOf(column: Column, lines: Line[]): Decimal | undefined {
  const [left, right] = [0, 1].map((side) => {
    const line = lines.find((line) => line.side === side);
    const json = line && valueIn(column, line);
    return isMissingAmount(json) ? NOTHING : column.amountOf(json, side);
  });
  if (!left || !right || currenciesConflict(left.currency, right.currency)) return undefined;
  return add(right, negate(left));
}
