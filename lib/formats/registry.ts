// Every input format, and those that are refused by name. The choices of --format, detection, the check of a
// format's options and the loading of its code all come from here. Every run loads this file, and no format's.

import type { Format, InputSpec } from "../job.ts";
import type { Converter } from "./converter.ts";
import type { DecoderFactory } from "./decoder.ts";

/** The options that only some formats have, with their flags. */
export const FORMAT_FLAGS = {
  columns: "columns",
  delimiter: "delimiter",
  headerLine: "header-line",
  skipFooter: "skip-footer",
  sheet: "sheet",
  records: "records",
  pattern: "pattern",
  multiline: "multiline",
} as const satisfies { [option in keyof InputSpec]?: string };

export type FormatOption = keyof typeof FORMAT_FLAGS;

export interface FormatEntry {
  decoder(spec: InputSpec): Promise<{ open: DecoderFactory }>;
  extensions?: string[];
  options?: FormatOption[];
  /** For a document that is told by its first text, before any format of lines is tried. */
  opening?: RegExp;
  /** For a format that is not text. Its converter makes the text that its decoder reads. */
  binary?: { signature: string; converter(): Promise<{ convert: Converter }> };
  /** Its text is NDJSON, which the scanner can read without a decoder. */
  isJsonLines?: true;
  /** The field that holds its records' times, in place of the default of `--time`. */
  time?: string;
}

const TABLE: FormatOption[] = ["columns", "headerLine", "skipFooter"];
const ZIP = "PK\x03\x04";
/** With the first byte of a page or of the footer, since a table's first name may well be PAR1. */
const PARQUET = "PAR1\x15";

const ndjson: FormatEntry["decoder"] = ({ records }) =>
  records === undefined ? import("./json/ndjson.ts") : import("./json/decoder.ts");
const text: FormatEntry["decoder"] = ({ pattern }) =>
  pattern === undefined ? import("./logs/text.ts") : import("./logs/pattern.ts");
const tsv: FormatEntry["decoder"] = async () => ({ open: (await import("./table/decoder.ts")).openTsv });

// deno-fmt-ignore
export const FORMATS: Record<Format, FormatEntry> = {
  ndjson: { decoder: ndjson, extensions: ["ndjson", "jsonl"], options: ["records"], isJsonLines: true },
  json: { decoder: () => import("./json/decoder.ts"), options: ["records"] },
  csv: { decoder: () => import("./table/decoder.ts"), extensions: ["csv"], options: [...TABLE, "delimiter"] },
  tsv: { decoder: tsv, extensions: ["tsv", "tab"], options: [...TABLE, "delimiter"] },
  xlsx: { decoder: () => import("./xlsx/decoder.ts"), extensions: ["xlsx"], options: [...TABLE, "sheet"],
    binary: { signature: ZIP, converter: () => import("./xlsx/converter.ts") } },
  parquet: { decoder: ndjson, extensions: ["parquet"], isJsonLines: true,
    binary: { signature: PARQUET, converter: () => import("./parquet/converter.ts") } },
  text: { decoder: text, options: ["columns", "delimiter", "pattern", "multiline"] },
  clf: { decoder: () => import("./logs/clf.ts"), options: ["multiline"] },
  syslog: { decoder: () => import("./logs/syslog.ts"), options: ["multiline"] },
  logfmt: { decoder: () => import("./logs/logfmt.ts"), options: ["multiline"] },
  zeek: { decoder: () => import("./logs/zeek.ts"), options: ["multiline"] },
  w3c: { decoder: () => import("./logs/w3c.ts"), options: ["multiline"] },
  ofx: { decoder: () => import("./statements/ofx/decoder.ts"), time: "date",
    opening: /^\s*(?:OFXHEADER\s*:|(?:<[?!][^]{0,2000}?)?<\??(?:\w+:)?OFX\b)/i },
  camt: { decoder: () => import("./statements/camt/decoder.ts"), time: "date",
    opening: /^\s*(?=<[?!A-Za-z])[^]*?(?:<(?:\w+:)?BkToCstmr|:camt\.05[234]\.)/ },
  mt940: { decoder: () => import("./statements/mt940/decoder.ts"), time: "date",
    opening: /^\s*:61:\d{6}|(?:^|[\r\n]|\{4:|@@)\W{0,8}:20:.{0,80}(?:[\r\n]|@@)\s*(?::21:.{0,80}\s+)?:(?:25P?|28C?|60[FM]):/ },
};

export const FORMAT_NAMES: Format[] = Object.keys(FORMATS);

/**
 * What is not read as text, by its first bytes. A binary format of `FORMATS` gets here if it comes unannounced
 * through a pipe or compressed. No signature holds a newline, so no whole line waits for the verdict.
 */
// deno-fmt-ignore
export const REFUSALS: [signature: string, what: string, remedy: string][] = [
  [ZIP, "a zip archive, such as an xlsx or ods workbook",
    "give --format xlsx, save an ods workbook as xlsx, or read the files in it through <(unzip -p FILE)"],
  ["\xd0\xcf\x11\xe0\xa1\xb1", "an old .xls workbook, or one with a password", "save it as xlsx or CSV"],
  ["%PDF-", "a PDF", "export the data as CSV or xlsx, or a statement as OFX, CAMT or MT940"],
  [PARQUET, "a Parquet file", "give --format parquet"],
  ["ARROW1\0", "an Arrow or Feather file", "save it as Parquet or CSV"],
  ["SQLite format 3\0", "an SQLite database", "read it through <(sqlite3 -json FILE 'SELECT * FROM TABLE')"],
  ["7z\xbc\xaf", "a 7-Zip archive", "read a file in it through <(7z e -so FILE NAME)"],
  ["Rar!\x1a", "a RAR archive", "read a file in it through <(unrar p -inul FILE NAME)"],
  ["Obj\x01", "an Avro file", "read it through <(avro-tools tojson FILE)"],
];
