// The styles of a workbook's cells. ECMA-376, part 1, section 18.8 defines them.

import { MAIN, PROLOGUE } from "./parts.ts";
import { attributeValue } from "./text.ts";

export const MOST_DECIMALS = 15;

/** The indexes of the styles that every workbook has. Those of numbers are followed by one for each count of decimals. */
export const STYLES = {
  general: 0,
  header: 1,
  guardedText: 2,
  date: 3,
  seconds: 4,
  milliseconds: 5,
  number: 6,
  groupedNumber: 7 + MOST_DECIMALS,
};

const DATE = String.raw`yyyy\-mm\-dd`;
export const TIME_FORMATS = {
  date: DATE,
  seconds: String.raw`${DATE}\ hh:mm:ss`,
  milliseconds: String.raw`${DATE}\ hh:mm:ss.000`,
};

/** Colours are RRGGBB. */
export interface CellStyle {
  format?: string;
  isBold?: boolean;
  size?: number;
  colour?: string;
  fill?: string;
  above?: Line;
  below?: Line;
  align?: { horizontal?: "left" | "right"; vertical?: "top"; wrapText?: 1; indent?: number };
  /** Text that stays text also when someone edits it. */
  isGuarded?: boolean;
}

type Line = "thin" | "double";

export const HEADER: CellStyle = { isBold: true, fill: "E8EDF2", below: "thin", isGuarded: true };

/** Lower numbers are built in. */
const FIRST_FORMAT_ID = 164;

export class Styles {
  private readonly formats: string[] = [];
  private readonly fonts: string[] = [];
  /** The first two are reserved. */
  private readonly fills = [fillOf("none"), fillOf("gray125")];
  private readonly borders: string[] = [];
  private readonly cells: string[] = [];
  private readonly indexes = new Map<string, number>();

  constructor() {
    const fractions = Array.from({ length: MOST_DECIMALS + 1 }, (_, count) => fractionOf(count));
    const numbers = ["0", "#,##0"].flatMap((whole) => fractions.map((fraction) => whole + fraction));
    const formats = [...Object.values(TIME_FORMATS), ...numbers].map((format) => ({ format }));
    for (const style of [{}, HEADER, { isGuarded: true }, ...formats]) this.indexOf(style);
  }

  /** Adds the style if it is new. */
  indexOf(style: CellStyle): number {
    const id = JSON.stringify(style);
    if (!this.indexes.has(id)) this.indexes.set(id, this.cells.push(this.cellOf(style)) - 1);
    return this.indexes.get(id)!;
  }

  xml(): string {
    const formats = this.formats.map((code, index) =>
      `<numFmt numFmtId="${FIRST_FORMAT_ID + index}" formatCode=${attributeValue(code)}/>`
    );
    const lists = Object.entries({
      numFmts: formats,
      fonts: this.fonts,
      fills: this.fills,
      borders: this.borders,
      cellStyleXfs: ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
      cellXfs: this.cells,
      cellStyles: ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }).map(([tag, items]) => `<${tag} count="${items.length}">${items.join("")}</${tag}>`);
    return `${PROLOGUE}<styleSheet xmlns="${MAIN}">${lists.join("")}</styleSheet>`;
  }

  private cellOf(
    { format, isBold, size = 11, colour, fill, above, below, align, isGuarded }: CellStyle,
  ): string {
    const numFmtId = format === undefined ? 0 : FIRST_FORMAT_ID + placeIn(this.formats, format);
    const fontId = placeIn(
      this.fonts,
      `<font>${isBold ? "<b/>" : ""}<sz val="${size}"/>${colour ? `<color rgb="FF${colour}"/>` : ""}` +
        '<name val="Calibri"/><family val="2"/></font>',
    );
    const fillId = fill === undefined
      ? 0
      : placeIn(this.fills, fillOf("solid", `<fgColor rgb="FF${fill}"/>`));
    const borderId = placeIn(
      this.borders,
      `<border><left/><right/>${lineOf("top", above)}${lineOf("bottom", below)}<diagonal/></border>`,
    );
    const switches = Object.entries({
      quotePrefix: isGuarded,
      applyNumberFormat: numFmtId,
      applyFont: fontId,
      applyFill: fillId,
      applyBorder: borderId,
      applyAlignment: align,
    }).flatMap(([name, isOn]) => isOn ? [[name, 1]] : []);
    const attributes = attributesOf({
      numFmtId,
      fontId,
      fillId,
      borderId,
      xfId: 0,
      ...Object.fromEntries(switches),
    });
    return align ? `<xf${attributes}><alignment${attributesOf(align)}/></xf>` : `<xf${attributes}/>`;
  }
}

/** The part of a number format that shows so many decimals. */
export function fractionOf(decimals: number): string {
  return decimals > 0 ? `.${"0".repeat(decimals)}` : "";
}

function placeIn(list: string[], item: string): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}

function fillOf(type: string, colour = ""): string {
  return `<fill><patternFill patternType="${type}">${colour}</patternFill></fill>`;
}

function lineOf(edge: string, line: Line | undefined): string {
  return line ? `<${edge} style="${line}"><color rgb="FF8896A5"/></${edge}>` : `<${edge}/>`;
}

function attributesOf(values: object): string {
  return Object.entries(values).map(([name, value]) => ` ${name}="${value}"`).join("");
}
