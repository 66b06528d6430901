import assert from "node:assert/strict";
import { textCell } from "../../lib/formats/xlsx/write/cells.ts";

/** As ECMA-376 has a reader take the text of a cell. */
const readBack = (xml) =>
  xml.match(/<t[ >](?:[^>]*"preserve">)?(.*)<\/t>/s)[1].replaceAll("&#13;", "\r")
    .replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));

Deno.test("an escape never combines with the text around it", () => {
  const pieces = ["", "_", "_x0041", "x005F", "x0041_", "\u0007", "\r", "\uffff"];
  const texts = [1, 2, 3, 4].reduce((all) => all.flatMap((text) => pieces.map((it) => text + it)), [""]);
  for (const text of texts) assert.equal(readBack(textCell(text)), text);
});
