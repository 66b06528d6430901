// The table of differences. Each is a `tbody`, with a row for each of its records.

import { currenciesConflict } from "../money/currency.ts";
import { type Amount, isMissing } from "../record/amounts.ts";
import { add, type Decimal, formatDecimal, negate } from "../record/decimal.ts";
import { epochMillis, likelyUnit, parseEpochNumber } from "../time/epoch_number.ts";
import { bridgeOf } from "./bridge.ts";
import { type Column, columnsOf, textOf } from "./difference_columns.ts";
import { type Difference, type Findings, rightNameOf } from "./findings.ts";
import { classes, type Content, element, type Markup } from "./markup.ts";
import { amount, clockTime, grouped, statusDot } from "./wording.ts";

export const KINDS: Difference["status"][] = ["mismatched", "left_only", "right_only"];

/** On a screen. The script shows more when it is asked to, and paper has them all. */
const SHOWN_AT_FIRST = 100;
const MOST_CHANGE_COLUMNS = 2;
const NOTHING: Amount = { units: 0n, scale: 0 };
/** Seconds, milliseconds, microseconds or nanoseconds since 1970, whose day no reader can tell. */
const EPOCH_TIME = /^(\d{9,10}|\d{12,13}|\d{15,16}|\d{18,19})(\.\d+)?$/;

/** One record of a difference. */
interface Line {
  side: number;
  fields: Map<string, string>;
  /** The fields that differ, by their names on this side. */
  differs: string[];
}

export class DifferenceTable {
  private readonly columns: Column[];
  /** For the columns that are followed by their difference, its decimal places. */
  private readonly changes = new Map<Column, number>();
  /** For each side, the fields that have a column. */
  private readonly placed: Set<string | undefined>[];
  private readonly hasOthers: boolean;

  constructor(private readonly findings: Findings) {
    const columns = this.columns = columnsOf(findings);
    for (const totals of findings.run.totals ?? []) {
      const column = columns.find(({ role, names }) => role === "compared" && names[0] === totals.field);
      if (column && this.changes.size < MOST_CHANGE_COLUMNS) {
        this.changes.set(column, bridgeOf(totals).decimals);
      }
    }
    this.placed = [0, 1].map((side) => new Set(columns.map(({ names }) => names[side])));
    this.hasOthers = findings.differences.some(({ sides }) =>
      sides.some((fields, side) => fields?.some(([name]) => !this.placed[side]!.has(name)))
    );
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
    const fixed = (label: string): Markup => element("th", { scope: "col", class: "unsorted" }, label);
    const sorting = (label: Content, kind?: string): Markup =>
      element("th", { scope: "col", class: kind }, element("button", { type: "button" }, label));
    const ofColumns = this.columns.map((column) => {
      const [name, other] = new Set(column.names.filter((name) => name !== undefined));
      return [
        sorting([name, other !== undefined && [" ", element("small", {}, other)]], classOf(column)),
        this.changes.has(column) && sorting("Difference", "number"),
      ];
    });
    const opening = [sorting("No.", "number"), sorting("Status"), fixed("Input")];
    return [opening, ofColumns, this.hasOthers && fixed("Other fields")];
  }

  private body(difference: Difference, index: number): Markup {
    const { status } = difference;
    const lines = this.linesOf(difference);
    const rowspan = lines.length > 1 && lines.length;
    const label = [statusDot(status), status === "mismatched" ? "Mismatched" : "No partner"];
    const opening = [
      element("td", { class: "serial number", "data-sort": index, rowspan }, grouped(index + 1)),
      element(
        "th",
        { scope: "rowgroup", class: "status", "data-sort": KINDS.indexOf(status), rowspan },
        label,
      ),
    ];
    const rows = lines.map((line, at) => {
      const input = element("td", { class: "side" }, this.findings.names[line.side]);
      const cells = this.columns.map((column) => [
        this.cell(column, line, difference),
        at === 0 && this.changes.has(column) && this.changeCell(column, lines, rowspan),
      ]);
      return element("tr", {}, at === 0 && opening, input, cells, this.hasOthers && this.othersCell(line));
    });
    return element("tbody", { class: classes(status, index >= SHOWN_AT_FIRST && "later") }, rows);
  }

  private linesOf({ sides, differs }: Difference): Line[] {
    const names = [differs, differs.map((name) => rightNameOf(name, this.findings))];
    return sides.flatMap((fields, side) =>
      fields ? { side, fields: new Map(fields), differs: names[side]! } : []
    );
  }

  private cell(column: Column, line: Line, difference: Difference): Markup {
    const name = column.names[line.side];
    const json = valueIn(column, line);
    const text = textOf(json);
    const content = name === undefined ? "" : marked(text, isAmong(name, line.differs));
    if (content === "") return element("td", {});
    const isTime = column.role === "time";
    const value = column.content === "amounts" ? column.amountOf(json, line.side) : undefined;
    const rank = isTime ? this.timeOf(difference) : value && formatDecimal(value);
    const attributes = { class: classOf(column), "data-name": name, "data-sort": rank };
    return element("td", attributes, content, isTime && this.epochNote(text, line.side));
  }

  private changeCell(column: Column, lines: Line[], rowspan: number | false): Markup {
    const change = changeOf(column, lines);
    const kind = classes("change number", change?.units === 0n && "absent");
    const attributes = { class: kind, "data-sort": change && formatDecimal(change), rowspan };
    return element("td", attributes, change && amount(change, this.changes.get(column)!, "+"));
  }

  private othersCell({ side, fields, differs }: Line): Markup {
    const names = [...fields.keys()];
    const lacking = differs.filter((path) => !names.some((name) => isAmong(name, [path])));
    const others = [...names, ...lacking].filter((name) => !this.placed[side]!.has(name)).map((name) => {
      const content = marked(textOf(fields.get(name)), isAmong(name, differs));
      return content !== "" && [element("span", { "data-name": name }, content), " "];
    });
    return element("td", { class: "others" }, others);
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

function marked(text: string, differs: boolean): Content {
  return differs ? element("mark", { class: text === "" && "empty" }, text || "empty") : text;
}

/** What is compared may be an object around the field, or an element of the array that it holds. */
function isAmong(name: string, differs: string[]): boolean {
  return differs.some((path) => path === name || name.startsWith(`${path}.`) || path.startsWith(`${name}.`));
}

/** Right less left, if both can be read for certain. What is missing counts as nothing, as in the totals. */
function changeOf(column: Column, lines: Line[]): Decimal | undefined {
  const [left, right] = [0, 1].map((side) => {
    const line = lines.find((line) => line.side === side);
    const json = line && valueIn(column, line);
    return isMissing(json) ? NOTHING : column.amountOf(json, side);
  });
  if (!left || !right || currenciesConflict(left.currency, right.currency)) return undefined;
  return add(right, negate(left));
}
