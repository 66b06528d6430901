// What a workbook says about its sheets, and what their cells refer to. The layout is that of ECMA-376.

import { pause } from "../../pause.ts";
import { type Attributes, withoutPrefix, type XmlHandlers, xmlParser } from "../xml.ts";
import { type DateSystem, kindOfFormat, type NumberKind } from "./number_formats.ts";
import { type Archive, Damage } from "./unzip.ts";

export interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

export interface Workbook {
  /** The worksheets, in the order of their tabs. A chart's own sheet has no cells, and is not among them. */
  sheets: Sheet[];
  dateSystem: DateSystem;
  sharedStrings: string[];
  /** By the index of a cell's style. */
  numberKinds: NumberKind[];
}

interface Relationship {
  id: string;
  /** The last word of its type. */
  type: string;
  path: string;
}

const PARSED_AT_ONCE = 1 << 20;

/** The path of the archive's main part, if it is a document of Office. */
export async function mainPartOf(archive: Archive): Promise<string | undefined> {
  const stated = (await relationshipsOf(archive, "")).find(({ type }) => type === "officeDocument");
  return [stated?.path, "xl/workbook.xml"].find((path) => path !== undefined && archive.has(path));
}

export async function readWorkbook(archive: Archive, path: string): Promise<Workbook> {
  const related = await relationshipsOf(archive, path);
  const byId = new Map(related.map((relationship) => [relationship.id, relationship]));
  const sheets: Sheet[] = [];
  let dateSystem: DateSystem = 1900;
  await readPart(archive, path, {
    open(name, attributes) {
      if (name === "workbookPr" && isTrue(attributes.date1904)) dateSystem = 1904;
      if (name !== "sheet") return;
      const [, id] = Object.entries(attributes).find(([key]) => withoutPrefix(key) === "id") ?? [];
      const part = byId.get(id ?? "");
      if (part?.type !== "worksheet") return;
      const { name: title = "", state = "visible" } = attributes;
      sheets.push({ name: unescaped(title), path: part.path, isHidden: state !== "visible" });
    },
  });
  // Some writers state no relationship for these two, and put them in their usual place.
  const partOf = (type: string): string =>
    related.find((it) => it.type === type)?.path ?? resolved(`${type}.xml`, path);
  return {
    sheets,
    dateSystem,
    sharedStrings: await sharedStringsOf(archive, partOf("sharedStrings")),
    numberKinds: await numberKindsOf(archive, partOf("styles")),
  };
}

/** Parses a part, if it is there. A large one takes seconds, in which signals and other inputs get their turns. */
export async function readPart(archive: Archive, path: string, handlers: XmlHandlers): Promise<void> {
  if (!archive.has(path)) return;
  const bytes = archive.unpack(path);
  const decoder = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8");
  const parser = xmlParser(handlers);
  for (let at = 0; at < bytes.length; at += PARSED_AT_ONCE) {
    if (at > 0) await pause(0);
    parser.write(decoder.decode(bytes.subarray(at, at + PARSED_AT_ONCE), { stream: true }));
  }
  if (bytes.length > 0) parser.close();
}

export function isTrue(text: string | undefined): boolean {
  return text === "1" || text === "true";
}

/** Gathers the text of the elements named `t` or `v`: a cell's value, or the runs of a string. */
export class CellText {
  private gathered = "";
  private isInText = false;
  /** Japanese text may carry its pronunciation, which is not shown in the cell. */
  private isInPhonetics = false;

  open(name: string): void {
    if (name === "rPh") this.isInPhonetics = true;
    // A string within the cell overrules a value beside it.
    if (name === "is") this.gathered = "";
    this.isInText = (name === "t" || name === "v") && !this.isInPhonetics;
  }

  text(text: string): void {
    if (this.isInText) this.gathered += text;
  }

  close(name: string): void {
    if (name === "rPh") this.isInPhonetics = false;
    this.isInText = false;
  }

  take(): string {
    const { gathered } = this;
    this.gathered = "";
    return unescaped(gathered);
  }
}

/** What XML cannot hold is written as in `_x000D_`. */
function unescaped(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

async function relationshipsOf(archive: Archive, part: string): Promise<Relationship[]> {
  const found: Relationship[] = [];
  await readPart(archive, part.replace(/[^/]*$/, "_rels/$&.rels"), {
    open(name, { Id: id = "", Type: type = "", Target: target = "", TargetMode: mode }: Attributes) {
      if (name !== "Relationship" || mode === "External") return;
      found.push({ id, type: type.slice(type.lastIndexOf("/") + 1), path: resolved(target, part) });
    },
  });
  return found;
}

function resolved(target: string, from: string): string {
  try {
    return decodeURIComponent(new URL(target, `file:///${from}`).pathname.slice(1));
  } catch {
    throw new Damage(`it refers to a part named ${JSON.stringify(target)}`);
  }
}

async function sharedStringsOf(archive: Archive, path: string): Promise<string[]> {
  const strings: string[] = [];
  const content = new CellText();
  await readPart(archive, path, {
    open: (name) => content.open(name),
    text: (text) => content.text(text),
    close(name) {
      content.close(name);
      if (name === "si") strings.push(content.take());
    },
  });
  return strings;
}

async function numberKindsOf(archive: Archive, path: string): Promise<NumberKind[]> {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  // Named styles and conditional formats have elements of the same names.
  let list: string | undefined;
  await readPart(archive, path, {
    open(name, { numFmtId = "0", formatCode }) {
      if (name === "numFmts" || name === "cellXfs") list = name;
      if (name === "numFmt" && list === "numFmts") codes.set(Number(numFmtId), formatCode);
      if (name === "xf" && list === "cellXfs") ids.push(Number(numFmtId));
    },
    close(name) {
      if (name === list) list = undefined;
    },
  });
  const kinds = new Map([...new Set(ids)].map((id) => [id, kindOfFormat(id, codes.get(id))]));
  return ids.map((id) => kinds.get(id)!);
}
