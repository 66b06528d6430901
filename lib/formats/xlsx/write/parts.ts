// The XML of a workbook, all but its rows and styles. ECMA-376, part 1, defines it.

import { columnLetters } from "../letters.ts";
import { attributeValue, escaped } from "./text.ts";

export const MAX_ROWS = 1_048_576;
export const MAX_COLUMNS = 16_384;
export const MAX_CELL_LENGTH = 32_767;

export const WORKBOOK_PATH = "xl/workbook.xml";
export const STYLES_PATH = "xl/styles.xml";

export const PROLOGUE = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
export const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** The cells from A1 that hold something. */
export interface Extent {
  rows: number;
  columns: number;
  hasHeader: boolean;
}

/** A sheet with a layout is printed one page wide, with page numbers and with its header on each page. */
export interface Layout {
  orientation: "portrait" | "landscape";
  hidesGrid?: boolean;
  /** Such as `B2:E2`. */
  merged?: string[];
  /** The number of a row that ends a page. */
  breakAfter?: number;
}

export interface Sheet extends Extent {
  name: string;
  layout?: Layout;
}

export function sheetPath(index: number): string {
  return `xl/worksheets/sheet${index + 1}.xml`;
}

/** By path. They come before the sheets, because programs tell a workbook by its first entries. */
export function leadingParts(sheetCount: number): Record<string, string> {
  const sheets = Array.from({ length: sheetCount }, (_, index) => sheetPath(index));
  const override = (path: string, type: string): string =>
    `<Override PartName="/${path}" ContentType="${TYPES}.${type}+xml"/>`;
  return {
    "[Content_Types].xml": `${PROLOGUE}<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      '<Default Extension="xml" ContentType="application/xml"/>' +
      override(WORKBOOK_PATH, "sheet.main") + override(STYLES_PATH, "styles") +
      `${sheets.map((path) => override(path, "worksheet")).join("")}</Types>`,
    "_rels/.rels": relationships([["officeDocument", WORKBOOK_PATH]]),
    "xl/_rels/workbook.xml.rels": relationships([
      ...sheets.map((path) => ["worksheet", path.slice("xl/".length)]),
      ["styles", "styles.xml"],
    ]),
  };
}

/** It names the filters' ranges, which are known only at the end. */
export function workbook(sheets: Sheet[]): string {
  const entries = sheets.map(({ name }, index) =>
    `<sheet name=${attributeValue(name)} sheetId="${index + 1}" r:id="rId${index + 1}"/>`
  );
  const ranges = sheets.flatMap(({ name, rows, columns, hasHeader, layout }, index) => {
    const sheet = escaped(/^[a-z]{4,}$/i.test(name) ? name : `'${name.replaceAll("'", "''")}'`);
    const range = (kind: string, attributes: string, cells: string): string =>
      `<definedName name="_xlnm.${kind}" localSheetId="${index}"${attributes}>${sheet}!${cells}</definedName>`;
    if (!hasHeader) return [];
    const filter = range("_FilterDatabase", ' hidden="1"', `$A$1:$${columnLetters(columns)}$${rows}`);
    return layout ? [filter, range("Print_Titles", "", "$1:$1")] : filter;
  });
  return `${PROLOGUE}<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>` +
    `${listOf("sheets", entries)}${listOf("definedNames", ranges)}</workbook>`;
}

/** Widths are in characters. */
export function sheetStart(widths: number[], hasHeader: boolean, index = 0, layout?: Layout): string {
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  const columns = widths.map((width, index) =>
    `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`
  );
  const view = `${layout?.hidesGrid ? ' showGridLines="0"' : ""}${index === 0 ? ' tabSelected="1"' : ""}`;
  return `${PROLOGUE}<worksheet xmlns="${MAIN}">${
    layout ? '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>' : ""
  }` +
    `<sheetViews><sheetView${view} workbookViewId="0">${hasHeader ? frozen : ""}</sheetView></sheetViews>` +
    `${listOf("cols", columns)}<sheetData>`;
}

export function sheetEnd({ rows, columns, hasHeader }: Extent, layout?: Layout): string {
  if (columns === 0) return "</sheetData></worksheet>";
  const range = `A1:${columnLetters(columns)}${rows}`;
  return `</sheetData>${hasHeader ? `<autoFilter ref="${range}"/>` : ""}${layout ? layoutXml(layout) : ""}` +
    // Otherwise every 007 is flagged, with an offer to make it 7.
    `<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors></worksheet>`;
}

function layoutXml({ orientation, merged = [], breakAfter }: Layout): string {
  const breaks = `<rowBreaks count="1" manualBreakCount="1"><brk id="${breakAfter}" max="${
    MAX_COLUMNS - 1
  }" man="1"/></rowBreaks>`;
  return listOf("mergeCells", merged.map((range) => `<mergeCell ref="${range}"/>`)) +
    '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.7" header="0.3" footer="0.3"/>' +
    `<pageSetup fitToHeight="0" orientation="${orientation}"/>` +
    "<headerFooter><oddFooter>&amp;L&amp;F: &amp;A&amp;RPage &amp;P of &amp;N</oddFooter></headerFooter>" +
    (breakAfter ? breaks : "");
}

/** An empty list is not allowed. */
function listOf(tag: string, items: string[]): string {
  return items.length > 0 ? `<${tag}>${items.join("")}</${tag}>` : "";
}

function relationships(targets: string[][]): string {
  const each = targets.map(([type, target], index) =>
    `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`
  );
  return `${PROLOGUE}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${
    each.join("")
  }</Relationships>`;
}
