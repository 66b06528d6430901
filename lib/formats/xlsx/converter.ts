// The text of a workbook is one of its sheets, as CSV.

import { RunError } from "../../errors.ts";
import type { InputSpec } from "../../job.ts";
import { bytesAt, type Converter } from "../converter.ts";
import { example } from "../faults.ts";
import { XmlError } from "../xml.ts";
import { SheetReader } from "./sheet.ts";
import { Archive, Damage } from "./unzip.ts";
import { mainPartOf, readPart, readWorkbook, type Sheet } from "./workbook.ts";

type Choice = Pick<InputSpec, "name" | "sheet">;
type Warn = (message: string) => void;

const MAX_WORKBOOK_BYTES = 256 * 2 ** 20;

export const convert: Converter = (file, spec, { warn }) => {
  if (file.size > MAX_WORKBOOK_BYTES) throw tooLarge(spec.name);
  // A file may be read several times, and is unpacked once.
  const sheet = sheetAsCsv(bytesAt(file, 0, file.size), spec, warn);
  return async function* () {
    yield* await sheet;
  };
};

export async function sheetAsCsv(bytes: Uint8Array, choice: Choice, warn: Warn): Promise<Uint8Array[]> {
  try {
    return await readSheet(new Archive(bytes), choice, warn);
  } catch (thrown) {
    if (!(thrown instanceof Damage || thrown instanceof XmlError || thrown instanceof RangeError)) {
      throw thrown;
    }
    throw new RunError(
      `${choice.name}: the workbook is damaged (${thrown.message}); download or save it again`,
    );
  }
}

async function readSheet(archive: Archive, choice: Choice, warn: Warn): Promise<Uint8Array[]> {
  const { name } = choice;
  refuseOtherArchive(archive, name);
  if (archive.unpackedSize > MAX_WORKBOOK_BYTES) throw tooLarge(name);
  const main = await mainPartOf(archive);
  if (main === undefined) throw new Damage("its list of sheets is missing");
  const workbook = await readWorkbook(archive, main);
  const sheet = chooseSheet(workbook.sheets, choice);
  if (!archive.has(sheet.path)) throw new Damage(`its sheet ${example(sheet.name)} is missing`);
  const reader = new SheetReader(workbook, name);
  await readPart(archive, sheet.path, reader);
  const csv = reader.csv();
  if (reader.unsaved) {
    warn(
      `${name}: formulas such as that in ${reader.unsaved} were saved without a value, and are read as empty; ` +
        "open the workbook in a spreadsheet program and save it",
    );
  }
  const isLargest = workbook.sheets.every(({ path }) => archive.sizeOf(path) <= archive.sizeOf(sheet.path));
  if (choice.sheet === undefined && !isLargest && !reader.hasTable) {
    warn(`${name}: its first sheet is read, but has no table; name another with --sheet NAME`);
  }
  return csv;
}

function refuseOtherArchive(archive: Archive, name: string): void {
  const refusal = (what: string, remedy: string) => new RunError(`${name}: it is ${what}; ${remedy}`);
  const SAVE = "save it as xlsx or CSV";
  if (archive.has("mimetype") && archive.has("content.xml")) {
    throw refusal("an OpenDocument (ods) file", SAVE);
  }
  if (archive.has("xl/workbook.bin")) throw refusal("a binary (xlsb) workbook", SAVE);
  if (archive.has("_rels/.rels") || archive.has("xl/workbook.xml")) return;
  throw refusal(
    `a zip archive of files such as ${example(archive.paths[0] ?? "")}, and no xlsx workbook`,
    "unzip it, or read one of them through <(unzip -p FILE NAME)",
  );
}

function chooseSheet(sheets: Sheet[], { name, sheet }: Choice): Sheet {
  if (sheets.length === 0) throw new RunError(`${name}: it has no worksheet; save its data as xlsx or CSV`);
  const found = sheets.find((it) => sheet === undefined ? !it.isHidden : it.name === sheet);
  if (found) return found;
  const missing = sheet === undefined ? "that is not hidden" : JSON.stringify(sheet);
  const names = sheets.map((it) => JSON.stringify(it.name)).join(", ");
  throw new RunError(`${name}: it has no sheet ${missing}; --sheet takes one of ${names}`);
}

function tooLarge(name: string): RunError {
  const limit = `${MAX_WORKBOOK_BYTES / 2 ** 20} MB`;
  return new RunError(
    `${name}: the workbook unpacks to more than the limit of ${limit}; save the sheet as CSV`,
  );
}
