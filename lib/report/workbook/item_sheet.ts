// The sheet of one status. Each result is a row, with its two records side by side. A group's difference stands in
// its first row, and each currency has a column of differences, which adds up to its line of that bridge.

import type { Status } from "../../../ops/reconcile/tally.ts";
import { isExact } from "../../formats/xlsx/write/cells.ts";
import { type CellStyle, fractionOf, MOST_DECIMALS } from "../../formats/xlsx/write/styles.ts";
import { formatDecimal } from "../../record/decimal.ts";
import { looseName } from "../../record/field.ts";
import { readRfc3339 } from "../../time/rfc3339.ts";
import { zoneNamed } from "../../time/zone.ts";
import { changesOf, currencyLabel, type MoneyField, moneyFieldsOf } from "../bridges.ts";
import type { Findings, Item } from "../findings.ts";
import { GUESSES, type ListedItem, listedItemOf, type ListedRecord, revealed } from "../listed_item.ts";
import { textOf } from "../record_fields.ts";
import { amountCell, type Cell, type ReportSheet, restyled, type SheetRow, timeCell } from "./cells.ts";
import { INDENTED, type ListColumn, listSheet } from "./list_sheet.ts";

/** Of each side. Any further ones share the last column. */
const MOST_FIELDS = 1000;
const FURTHER_FIELDS = "Further fields";
const SIDE_FILLS = ["DCE8F6", "EADFF3"];
const MARKED: CellStyle = { fill: "FFE7A3" };
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.(\d+))?$/;
/** It is either a thousand and more, or has three decimals. */
const AMBIGUOUS = /^"-?[1-9]\d{0,2}\.\d{3}"$/;

/** What stands in a row, by the id of its column. */
type Cells = Map<string, Cell>;

interface Column extends ListColumn {
  /** Columns stand by section: those of the item, of its differences, and of either side. */
  section: number;
  rank: number;
}

export class ItemSheet {
  private readonly moneyFields: MoneyField[];
  /** By id. A column is made when it gets its first cell. */
  private readonly columns = new Map<string, Column>();
  private readonly fieldCounts = [0, 0];
  /** By side, what follows the name of a field in its heading. */
  private readonly suffixes: string[];

  constructor(
    status: Status,
    private readonly items: () => Iterable<Item>,
    private readonly findings: Findings,
  ) {
    this.moneyFields = moneyFieldsOf(findings);
    const stems = findings.names.map((name) => name.replace(/(?<=.)\.\w+$/, ""));
    const labels = stems[0] === stems[1] ? findings.names : stems;
    this.suffixes = labels.map((label) =>
      status === "matched" || status === "mismatched" ? ` (${label})` : ""
    );
  }

  /** The items are read twice, as the last may still bring a new field. */
  sheet(name: string): ReportSheet {
    const { columns } = this;
    this.column("No.", 0, 0);
    let rowCount = 0;
    for (const { cells } of this.results()) {
      rowCount++;
      for (const [id, cell] of cells) {
        const column = columns.get(id)!;
        column.length = Math.max(column.length, lengthOf(cell));
        column.hasNumbers ||= cell.number !== undefined;
      }
    }
    const ordered = [...columns].sort(([, a], [, b]) => a.section - b.section || a.rank - b.rank);
    const rows = this.results().map(({ cells, opensGroup }): SheetRow => ({
      cells: ordered.map(([id, { hasNumbers }]) => {
        const cell = cells.get(id);
        const aligned = cell?.text
          ? restyled(cell, { align: hasNumbers ? { horizontal: "right" } : INDENTED })
          : cell;
        return opensGroup ? restyled(aligned, { above: "thin" }) : aligned;
      }),
    }));
    return listSheet(name, ordered.map(([, column]) => column), rowCount, rows);
  }

  private *results(): Generator<{ cells: Cells; opensGroup: boolean }> {
    let wasGroup = false;
    for (const each of this.items()) {
      const item = listedItemOf(each, this.findings);
      const [isGroup, first] = [item.group !== undefined, item.records.slice(0, 2)];
      const cells = this.cellsOf(item, first);
      this.addDifferences(cells, item);
      yield { cells, opensGroup: isGroup || wasGroup };
      for (const record of item.records.slice(2)) {
        yield { cells: this.cellsOf(item, [record]), opensGroup: false };
      }
      wasGroup = isGroup;
    }
  }

  private cellsOf({ serial, pass, group, guess, differs }: ListedItem, records: ListedRecord[]): Cells {
    const cells: Cells = new Map();
    cells.set(this.column("No.", 0, 0), { number: String(serial) });
    if (pass && this.findings.operation.laterPasses) {
      cells.set(this.column("Pass", 0, 1), { number: String(pass) });
    }
    if (group) cells.set(this.column("Group", 0, 2), { number: String(group) });
    if (guess) cells.set(this.column("Guess", 0, 3), { text: GUESSES[guess], style: MARKED });
    if (differs.length > 0) cells.set(this.column("Differs in", 0, 4), { text: differs.join(", ") });
    for (const record of records) this.addRecord(cells, record);
    return cells;
  }

  private addDifferences(cells: Cells, { records }: Item): void {
    const { moneyFields } = this;
    for (const [at, { slot, paths, bridges, decimals }] of moneyFields.entries()) {
      for (const [currency, change] of changesOf(records, slot, this.findings)) {
        const heading = `Difference${moneyFields.length > 1 ? ` in ${paths[0]}` : ""}` +
          (currency ? ` (${currencyLabel(currency)})` : "");
        const rank = at + bridges.findIndex((bridge) => bridge.currency === currency) / bridges.length;
        const style = change.units === 0n ? undefined : { isBold: true };
        cells.set(this.column(heading, 1, rank), amountCell(formatDecimal(change), decimals, style));
      }
    }
  }

  private addRecord(cells: Cells, record: ListedRecord): void {
    const { side, part, line, fields, differs } = record;
    if (part !== undefined) cells.set(this.sideColumn(side, "Part", "Part", -2), { text: part });
    if (line !== undefined) cells.set(this.sideColumn(side, "Line", "Line", -1), { number: String(line) });
    const typed = this.cellsAsRead(record);
    const further: string[] = [];
    for (
      const name of differs.size > 0
        ? new Set([...fields.values.keys(), ...differs.keys()])
        : fields.values.keys()
    ) {
      const json = fields.values.get(name);
      const plain = typed.get(name) ?? valueCell(json, differs.get(name));
      const cell = differs.has(name) ? restyled(plain, MARKED) : plain;
      // The parts of an input may spell a header differently, but two fields of one record stay apart.
      const loose = `.${looseName(name)}`;
      const id = cells.has(`${side}${loose}`) ? `=${name}` : loose;
      const isKnown = this.columns.has(`${side}${id}`);
      if (isKnown || this.fieldCounts[side]! < MOST_FIELDS) {
        cells.set(this.sideColumn(side, id, name, isKnown ? 0 : this.fieldCounts[side]!++), cell ?? {});
      } else further.push(`${name}: ${textOf(json)}`);
    }
    if (further.length === 0) return;
    cells.set(this.sideColumn(side, FURTHER_FIELDS, FURTHER_FIELDS, MOST_FIELDS), {
      text: further.join("; "),
    });
  }

  /** By name: the record's amounts and its time as the run has read them, whatever their spelling. */
  private cellsAsRead(
    { side, fields, amounts, ts }: ListedRecord,
  ): Map<string | undefined, Cell | undefined> {
    const cells = new Map<string | undefined, Cell | undefined>();
    const { inputs, zone } = this.findings.job;
    const timeName = ts === undefined ? undefined : fields.nameOf(inputs[side]!.time!);
    if (timeName) cells.set(timeName, timeCell(ts! + zoneNamed(inputs[side]!.zone ?? zone).offsetAt(ts!)));
    for (const { slot, value, currency } of amounts) {
      const money = this.moneyFields.find((field) => field.slot === slot);
      const name = money && fields.nameOf(money.paths[side]!);
      const json = name === undefined ? undefined : fields.values.get(name);
      // A postcode or an account number may be compared, too.
      if (json === undefined || /^(\[|"0\d+"$)/.test(json)) continue;
      cells.set(
        name,
        amountCell(value, money!.decimals, undefined, json.includes(currency ?? "") ? currency : undefined),
      );
    }
    return cells;
  }

  private sideColumn(side: number, id: string, name: string, rank: number): string {
    const heading = name + this.suffixes[side];
    return this.column(heading, 2 + side, rank, `${side}${id}`, { fill: SIDE_FILLS[side] });
  }

  private column(
    heading: string,
    section: number,
    rank: number,
    id = ` ${heading}`,
    style?: CellStyle,
  ): string {
    if (!this.columns.has(id)) {
      this.columns.set(id, { heading, section, rank, style, length: 0, hasNumbers: false });
    }
    return id;
  }
}

/** A value becomes a number or a date only if the sheet then shows it as it was written. */
function valueCell(json: string | undefined, partnerText: string | undefined): Cell | undefined {
  const text = textOf(json);
  if (text === "") return undefined;
  const decimals = PLAIN_NUMBER.exec(text)?.[1]?.length ?? 0;
  if (PLAIN_NUMBER.test(text) && decimals <= MOST_DECIMALS && isExact(text) && !AMBIGUOUS.test(json!)) {
    return { number: text, style: { format: `0${fractionOf(decimals)}` } };
  }
  const date = /^\d{4}-\d\d-\d\d$/.test(text)
    ? timeCell(readRfc3339(`${text}T00:00:00Z`, zoneNamed("UTC")))
    : undefined;
  return date ?? { text: partnerText === undefined ? text : revealed(text, partnerText) };
}

function lengthOf({ text, number, style: { format = "" } = {} }: Cell): number {
  if (number === undefined) return text?.length ?? 0;
  if (format.startsWith("y")) return format.replaceAll("\\", "").length;
  const [whole] = number.split(".");
  return format.startsWith("#")
    ? Math.ceil(whole!.length * 4 / 3) + format.length - "#,##0".length
    : number.length + 1;
}
