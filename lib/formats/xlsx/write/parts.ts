// The XML of a workbook with one sheet, all but its rows. ECMA-376, part 1, defines it.

import { columnLetters } from "../letters.ts";

export const MOST_DECIMALS = 15;

/** Indexes into `cellXfs`. Those of numbers are followed by one for each count of decimals. */
export const STYLES = {
  general: 0,
  header: 1,
  /** Text that stays text also when someone edits it. */
  guardedText: 2,
  date: 3,
  seconds: 4,
  milliseconds: 5,
  number: 6,
  groupedNumber: 7 + MOST_DECIMALS,
};

export const SHEET_PATH = "xl/worksheets/sheet1.xml";
const SHEET_NAME = "Results";

const PROLOGUE = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml";
/** Lower numbers are built in. */
const FIRST_FORMAT_ID = 164;

/** By path. They come before the sheet, because programs tell a workbook by its first entries. */
export function leadingParts(): Record<string, string> {
  return {
    "[Content_Types].xml": `${PROLOGUE}<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      '<Default Extension="xml" ContentType="application/xml"/>' +
      `<Override PartName="/xl/workbook.xml" ContentType="${TYPES}.sheet.main+xml"/>` +
      `<Override PartName="/xl/styles.xml" ContentType="${TYPES}.styles+xml"/>` +
      `<Override PartName="/${SHEET_PATH}" ContentType="${TYPES}.worksheet+xml"/></Types>`,
    "_rels/.rels": relationships({ officeDocument: "xl/workbook.xml" }),
    "xl/_rels/workbook.xml.rels": relationships({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
    "xl/styles.xml": styleSheet(),
  };
}

/** The cells from A1 that hold something. */
export interface Extent {
  rows: number;
  columns: number;
  hasHeader: boolean;
}

/** It names the filter's range, which is known only at the end. */
export function workbook({ rows, columns, hasHeader }: Extent): string {
  const filter = '<definedNames><definedName name="_xlnm._FilterDatabase" localSheetId="0" hidden="1">' +
    `${SHEET_NAME}!$A$1:$${columnLetters(columns)}$${rows}</definedName></definedNames>`;
  return `${PROLOGUE}<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>` +
    `<sheets><sheet name="${SHEET_NAME}" sheetId="1" r:id="rId1"/></sheets>${
      hasHeader ? filter : ""
    }</workbook>`;
}

/** Widths are in characters. */
export function sheetStart(widths: number[], hasHeader: boolean): string {
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  const columns = widths.map((width, index) =>
    `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`
  );
  return `${PROLOGUE}<worksheet xmlns="${MAIN}">` +
    `<sheetViews><sheetView tabSelected="1" workbookViewId="0">${
      hasHeader ? frozen : ""
    }</sheetView></sheetViews>` +
    `${widths.length > 0 ? `<cols>${columns.join("")}</cols>` : ""}<sheetData>`;
}

export function sheetEnd({ rows, columns, hasHeader }: Extent): string {
  if (columns === 0) return "</sheetData></worksheet>";
  const range = `A1:${columnLetters(columns)}${rows}`;
  return `</sheetData>${hasHeader ? `<autoFilter ref="${range}"/>` : ""}` +
    // Otherwise every 007 is flagged, with an offer to make it 7.
    `<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors></worksheet>`;
}

function relationships(targets: Record<string, string>): string {
  const each = Object.entries(targets).map(([type, target], index) =>
    `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`
  );
  return `${PROLOGUE}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${
    each.join("")
  }</Relationships>`;
}

function styleSheet(): string {
  const fractions = Array.from(
    { length: MOST_DECIMALS + 1 },
    (_, count) => count ? `.${"0".repeat(count)}` : "",
  );
  const date = String.raw`yyyy\-mm\-dd`;
  const formats = [
    date,
    String.raw`${date}\ hh:mm:ss`,
    String.raw`${date}\ hh:mm:ss.000`,
    ...fractions.map((fraction) => `0${fraction}`),
    ...fractions.map((fraction) => `#,##0${fraction}`),
  ];
  const list = (tag: string, items: string[]): string =>
    `<${tag} count="${items.length}">${items.join("")}</${tag}>`;
  const font = (weight: string): string =>
    `<font>${weight}<sz val="11"/><name val="Calibri"/><family val="2"/></font>`;
  const fill = (type: string, colour = ""): string =>
    `<fill><patternFill patternType="${type}">${colour}</patternFill></fill>`;
  const border = (bottom: string): string => `<border><left/><right/><top/>${bottom}<diagonal/></border>`;
  const plain = 'fontId="0" fillId="0" borderId="0"';
  const parts = [
    list(
      "numFmts",
      formats.map((code, index) => `<numFmt numFmtId="${FIRST_FORMAT_ID + index}" formatCode="${code}"/>`),
    ),
    list("fonts", [font(""), font("<b/>")]),
    // The first two fills are reserved.
    list("fills", [fill("none"), fill("gray125"), fill("solid", '<fgColor rgb="FFE8EDF2"/>')]),
    list("borders", [border("<bottom/>"), border('<bottom style="thin"><color rgb="FF8896A5"/></bottom>')]),
    list("cellStyleXfs", [`<xf numFmtId="0" ${plain}/>`]),
    list("cellXfs", [
      `<xf numFmtId="0" ${plain} xfId="0"/>`,
      '<xf numFmtId="0" fontId="1" fillId="2" borderId="1" xfId="0" quotePrefix="1" ' +
      'applyFont="1" applyFill="1" applyBorder="1"/>',
      `<xf numFmtId="0" ${plain} xfId="0" quotePrefix="1"/>`,
      ...formats.map((_, index) =>
        `<xf numFmtId="${FIRST_FORMAT_ID + index}" ${plain} xfId="0" applyNumberFormat="1"/>`
      ),
    ]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
  ];
  return `${PROLOGUE}<styleSheet xmlns="${MAIN}">${parts.join("")}</styleSheet>`;
}
