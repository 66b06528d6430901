// Makes workbooks from the XML of their rows.

import { zipSync } from "npm:fflate@0.8.4";
import { bytesOf } from "../formats/decode.ts";

/** The styles of cells: 1 is a date, 2 a date with its time, 3 a time of day, 4 and 5 durations. */
const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[mm]:ss"/></numFmts><cellXfs>${
  [0, 14, 22, 21, 46, 164].map((id) => `<xf numFmtId="${id}"/>`).join("")
}</cellXfs></styleSheet>`;
const RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

export function textCell(text: string): string {
  const escaped = text.replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<c t="inlineStr"><is><t xml:space="preserve">${escaped}</t></is></c>`;
}

/** Cells and rows do not state their places, as with some writers. A string that starts with `<c` is XML. */
export function rowsOf(...rows: (string | number)[][]): string {
  const cell = (value) =>
    typeof value === "number" ? `<c><v>${value}</v></c>` : value.startsWith("<c") ? value : textCell(value);
  return rows.map((row) => `<row>${row.map(cell).join("")}</row>`).join("");
}

export function workbook(sheets: Record<string, string>, { level = 6, properties = "" } = {}): Uint8Array {
  const names = Object.keys(sheets);
  const list = names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`);
  const links = names.map((_, at) =>
    `<Relationship Id="r${at}" Type="${RELATIONSHIPS}/worksheet" Target="worksheets/${at}.xml"/>`
  );
  const parts = [
    ...names.map((
      name,
      at,
    ) => [`xl/worksheets/${at}.xml`, `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`]),
    [
      "xl/workbook.xml",
      `<workbook xmlns:r="${RELATIONSHIPS}">${properties}<sheets>${list.join("")}</sheets></workbook>`,
    ],
    ["xl/_rels/workbook.xml.rels", `<Relationships>${links.join("")}</Relationships>`],
    ["xl/styles.xml", STYLES],
  ];
  return zipSync(Object.fromEntries(parts.map(([path, xml]) => [path, bytesOf(xml)])), {
    level,
    mtime: "2024-01-01",
  });
}

/** Changes the size that the archive's directory states for the first sheet. */
export function withStatedSize(archive: Uint8Array, size: number): Uint8Array {
  const view = new DataView(archive.buffer, archive.byteOffset);
  view.setUint32(view.getUint32(archive.length - 6, true) + 24, size, true);
  return archive;
}
