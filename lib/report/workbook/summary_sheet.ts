// The sheet that is signed: the verdict, the tally, the bridges, and how they came about.

import { STATUSES } from "../../../ops/reconcile/tally.ts";
import { columnLetters } from "../../formats/xlsx/letters.ts";
import { type CellStyle, HEADER } from "../../formats/xlsx/write/styles.ts";
import { type Decimal, formatDecimal } from "../../record/decimal.ts";
import { bridgeTitle, linesOf, moneyFieldsOf, unreadNote } from "../bridges.ts";
import { type Findings, sum } from "../findings.ts";
import { countRowsOf, sourceFacts } from "../input_facts.ts";
import { type Content, plainText } from "../markup.ts";
import { passTableOf, rulesOf } from "../method.ts";
import { missingTotalsNote, periodCovered, verdictOf } from "../verdict.ts";
import { SIGNATURES, statusName, titlesOf } from "../wording.ts";
import {
  amountCell,
  type Cell,
  countCell,
  type ReportSheet,
  restyled,
  type SheetRow,
  textCell,
} from "./cells.ts";

/** In characters: a label, the rest of a row's heading, and three figures. */
const WIDTHS = [13, 33, 19, 19, 19];
const FIGURES = 3;
/** In points. No row can be higher than the most. */
const HEIGHTS = { line: 15, gap: 12, signature: 36, most: 409, page: 900 };
const SOFT: CellStyle = { colour: "566372" };
const TOTAL: CellStyle = { isBold: true, above: "thin" };
const TONES = { clear: "22703F", open: "18222E", incomplete: "B42318" };

export function summarySheet(findings: Findings): ReportSheet {
  const sheet = new SummaryRows();
  const { rows, merged } = sheet;
  for (const section of [verdict, tally, totals, signatures]) section(sheet, findings);
  const signed = rows.length;
  for (const section of [passes, inputs, method]) section(sheet, findings);
  const fitsPage = sum(rows.map(({ height }) => height!)) <= HEIGHTS.page;
  const layout = {
    orientation: "portrait",
    hidesGrid: true,
    merged,
    breakAfter: fitsPage ? undefined : signed,
  } as const;
  return { name: "Summary", layout, widths: WIDTHS, rowCount: rows.length, rows: rows.values() };
}

function verdict(sheet: SummaryRows, findings: Findings): void {
  const [left, right] = titlesOf(findings.run.inputs).map((title, side) =>
    title === findings.names[side] ? title : `${title} (${findings.names[side]})`
  );
  const { tone, headline, detail } = verdictOf(findings);
  sheet.paragraph(`Reconciliation of ${left} against ${right}`, { isBold: true, size: 16 });
  sheet.paragraph(periodCovered(findings), SOFT);
  sheet.gap();
  sheet.paragraph(headline, { isBold: true, size: 13, colour: TONES[tone] });
  sheet.paragraph(detail);
  for (const warning of findings.warnings) sheet.paragraph(`Warning: ${warning}`, { fill: "FDF6E3" });
}

function tally(sheet: SummaryRows, findings: Findings): void {
  sheet.heading("Tally", ["Items"]);
  for (const status of STATUSES) {
    sheet.figures(statusName(status, findings), [countCell(findings.tally[status])]);
  }
}

function totals(sheet: SummaryRows, findings: Findings): void {
  for (const field of moneyFieldsOf(findings)) {
    const cell = (value: Decimal): Cell => amountCell(formatDecimal(value), field.decimals);
    for (const bridge of field.bridges) {
      const lines = linesOf(bridge, findings);
      sheet.heading(["Bridge of ", bridgeTitle(field, bridge)]);
      for (const { status, label, value } of lines.slice(0, -1)) {
        sheet.figures(label, [cell(value)], { isBold: status === undefined }, status ? 1 : 0);
      }
      sheet.figures(lines.at(-1)!.label, [cell(bridge.right)], { ...TOTAL, below: "double" });

      sheet.heading(["Sums of ", bridgeTitle(field, bridge)], [...findings.names, "Difference"]);
      for (const status of STATUSES) {
        const { left, right, change } = bridge.steps[status];
        const cells = [status === "right_only" ? {} : cell(left), status === "left_only" ? {} : cell(right)];
        sheet.figures(statusName(status, findings), [...cells, cell(change)]);
      }
      sheet.figures("Total", [bridge.left, bridge.right, bridge.change].map(cell), TOTAL);
    }
    sheet.paragraph(unreadNote(field), SOFT);
  }
  sheet.paragraph(missingTotalsNote(findings), SOFT);
}

function signatures(sheet: SummaryRows): void {
  const line: Cell = { style: { below: "thin" } };
  const date = textCell("Date", { ...SOFT, align: { horizontal: "right", indent: 1 } });
  for (const label of SIGNATURES) {
    sheet.rows.push({ cells: [textCell(label, SOFT), line, line, date, line], height: HEIGHTS.signature });
  }
  sheet.gap();
}

function passes(sheet: SummaryRows, findings: Findings): void {
  const table = passTableOf(findings);
  if (table === undefined) return;
  sheet.heading("Passes", table.headings.slice(2));
  for (const [number, rule, ...counts] of table.rows) {
    sheet.figures(`Pass ${number}`, counts.map((count) => countCell(count as number)), { isBold: true });
    sheet.paragraph(rule, { below: "thin" });
  }
}

function inputs(sheet: SummaryRows, findings: Findings): void {
  sheet.heading("Inputs", findings.names);
  for (const { label, counts, isTotal } of countRowsOf(findings)) {
    sheet.figures(label, counts.map((count) => countCell(count)), isTotal ? TOTAL : undefined);
  }
  for (const side of findings.names.keys()) {
    sheet.gap();
    sheet.definitions(sourceFacts(side, findings));
  }
}

function method(sheet: SummaryRows, findings: Findings): void {
  sheet.heading("Method");
  sheet.definitions({ ...rulesOf(findings), "Made by": `weir ${findings.version}` });
}

class SummaryRows {
  readonly rows: SheetRow[] = [];
  readonly merged: string[] = [];

  gap(): void {
    this.rows.push({ cells: [], height: HEIGHTS.gap });
  }

  heading(title: Content, headings: readonly string[] = []): void {
    this.gap();
    const cells = headings.map((heading) => textCell(heading, { align: { horizontal: "right" } }));
    this.figures(title, cells, HEADER);
  }

  /** The figures stand at the right. */
  figures(label: Content, figures: Cell[], style: CellStyle = {}, indent = 0): void {
    const before = WIDTHS.length - Math.min(figures.length, FIGURES);
    this.addMerged([], plainText(label), before, style, indent);
    this.rows.at(-1)!.cells.push(...figures.map((cell) => restyled(cell, style)));
  }

  /** Nothing is added for an empty text. */
  paragraph(content: Content, style?: CellStyle): void {
    if (content) this.addMerged([], plainText(content), WIDTHS.length, style);
  }

  definitions(details: Record<string, Content>): void {
    for (const [term, detail] of Object.entries(details)) {
      const label = textCell(term, { ...SOFT, align: { vertical: "top" } });
      if (detail) this.addMerged([label], plainText(detail), WIDTHS.length);
    }
  }

  /** The text fills the columns from after `leading` up to `end`. */
  private addMerged(leading: Cell[], text: string, end: number, style: CellStyle = {}, indent = 0): void {
    const number = this.rows.length + 1;
    const widths = WIDTHS.slice(leading.length, end);
    const scale = (style.size ?? 11) / 11;
    const room = sum(widths) / scale;
    const lines = text.split("\n").reduce(
      (lines, { length }) => lines + Math.max(1, Math.ceil(length / room)),
      0,
    );
    const align = { horizontal: "left", vertical: "top", wrapText: 1, indent } as const;
    const cells = widths.map((_, at): Cell => at === 0 ? { text, style: { ...style, align } } : { style });
    this.merged.push(`${columnLetters(leading.length + 1)}${number}:${columnLetters(end)}${number}`);
    this.rows.push({
      cells: [...leading, ...cells],
      height: Math.min(HEIGHTS.most, Math.ceil(lines * scale * HEIGHTS.line)),
    });
  }
}
