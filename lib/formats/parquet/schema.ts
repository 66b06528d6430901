// How the rows of a Parquet file are written, by its schema. hyparquet is shown the schema without its annotations,
// since it would make doubles of decimals, `Date`s of times, and plain objects of maps.

import { type FileMetaData, parquetSchema, type SchemaTree } from "npm:hyparquet@1.35.0";
import { decode, encode } from "../../bytes.ts";
import { JsonWriter } from "./json_writer.ts";
import { type Write, writerOfLeaf } from "./values.ts";

export interface Member {
  /** The JSON before its value. */
  opening: Uint8Array;
  write: Write;
}

type Group = Record<number, unknown>;

export function membersOf({ children }: SchemaTree): Member[] {
  return children.map((child, index) => ({
    opening: encode(`${index === 0 ? "{" : ","}${JSON.stringify(child.element.name)}:`),
    write: writerOfField(child),
  }));
}

/** Each field is named by its place in its group, as real names may repeat or hold dots. */
export function withoutAnnotations(metadata: FileMetaData): FileMetaData {
  const schema: FileMetaData["schema"] = [];
  const leaves: string[][] = [];
  (function visit({ element, children }: SchemaTree, path: string[]): void {
    const { type, type_length, repetition_type, num_children } = element;
    schema.push({ name: path.at(-1) ?? "", type, type_length, repetition_type, num_children });
    if (children.length === 0) leaves.push(path);
    children.forEach((child, index) => visit(child, [...path, String(index)]));
  })(parquetSchema(metadata), []);
  const row_groups = metadata.row_groups.map((group) => ({
    ...group,
    columns: group.columns.map((column, index) => ({
      ...column,
      meta_data: { ...column.meta_data!, path_in_schema: leaves[index]! },
    })),
  }));
  return { ...metadata, schema, row_groups };
}

function writerOfField(field: SchemaTree): Write {
  const write = orNull(writerOfValue(field));
  return field.element.repetition_type === "REPEATED" ? listOf(write) : write;
}

function orNull(write: Write): Write {
  return (value, out) => {
    if (value === undefined) throw new Error("a column has too few values");
    if (value === null) out.putAscii("null");
    else write(value, out);
  };
}

function writerOfValue(field: SchemaTree): Write {
  const { element, children } = field;
  if (children.length === 0) return writerOfLeaf(element);
  const kind = element.converted_type ?? element.logical_type?.type;
  const items = children[0]!;
  if (children.length === 1 && items.element.repetition_type === "REPEATED") {
    const isMap = (kind === "MAP" || kind === "MAP_KEY_VALUE") && items.children.length === 2;
    if (isMap) return ofFirstField(mapOf(items));
    if (kind === "LIST" || kind === "MAP") return ofFirstField(listOf(writerOfItem(items, element.name)));
  }
  const members = membersOf(field);
  return (group: Group, out) => {
    for (let index = 0; index < members.length; index++) {
      out.putShort(members[index]!.opening);
      members[index]!.write(group[index], out);
    }
    out.putAscii("}");
  };
}

/** The repeated group of a list wraps each item, but for the older layouts that the format lists. */
function writerOfItem(items: SchemaTree, listName: string): Write {
  const [only, second] = items.children;
  const isWrapper = only !== undefined && second === undefined &&
    only.element.repetition_type !== "REPEATED" &&
    !["array", `${listName}_tuple`].includes(items.element.name);
  return isWrapper ? ofFirstField(writerOfField(only)) : orNull(writerOfValue(items));
}

function ofFirstField(write: Write): Write {
  return (group: Group, out) => write(group[0], out);
}

function listOf(write: Write, [open, close] = "[]"): Write {
  return (items: unknown[], out) => {
    out.putAscii(open!);
    for (let index = 0; index < items.length; index++) {
      if (index > 0) out.putAscii(",");
      write(items[index], out);
    }
    out.putAscii(close!);
  };
}

/** A key that is no string is named by its JSON. */
function mapOf(pairs: SchemaTree): Write {
  const [writeKey, writeValue] = pairs.children.map(writerOfField) as [Write, Write];
  const key = new JsonWriter();
  return listOf((pair: Group, out) => {
    key.length = 0;
    writeKey(pair[0], key);
    if (decode(key.bytes, 0, 1) === '"') out.putShort(key.peek());
    else out.putString(key.peek());
    out.putAscii(":");
    writeValue(pair[1], out);
  }, "{}");
}
