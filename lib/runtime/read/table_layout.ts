// Tells the scanners what a decoder has found out about its table or its log.

import { encode } from "../../bytes.ts";
import type { PlainTable } from "../../formats/table/plain.ts";
import { UNMISTAKABLE_TOTALS } from "../../formats/table/words.ts";
import type { LogSpec } from "../../formats/logs/line_transcoder.ts";
import type { Format, InputSpec } from "../../job.ts";
import type { Arena } from "../../record/arena.ts";
import { Field } from "../../record/field.ts";
import { layoutsOf } from "../../record/layouts.ts";
import * as layout from "../../record/scan/layout.ts";
import { keepTexts, keepWords, type Plan } from "../../record/scan/plan.ts";
import type { RowLayout } from "../../record/scan/pool.ts";

/** Gives `undefined` for a table that is too wide. */
export function keepTableLayout(
  arena: Arena,
  table: PlainTable,
  plan: Plan,
): RowLayout | undefined {
  const { delimiter, names, required, unusualFirstCells, digitColumn } = table;
  if (names.length > layout.MOST_CELLS) return undefined;
  // A record whose values are the numbers of their cells shows which cell each path leads to.
  const sample = encode(`{${names.map((name, index) => `${JSON.stringify(name)}:${index}`)}}`);
  const cellOfField = (path: string): number => Number(new Field(path).json(sample, 0) ?? layout.NO_FIELD);
  const cells = [
    ...plan.names.map((name) => names.indexOf(name)),
    ...plan.paths.map((path, index) => plan.areMembers[index] ? names.lastIndexOf(path) : cellOfField(path)),
  ].map((cell) => cell < required ? cell : layout.UNSURE_FIELD);
  const members = names.flatMap((name, cell) => {
    const prefix = encode(`${cell === 0 ? "{" : '",'}${JSON.stringify(name)}:"`);
    return [arena.intern(prefix), prefix.length, cell];
  });
  const membersAt = arena.intern(Int32Array.from(members));
  const emptyBytes = encode(`{${names.map((name) => `${JSON.stringify(name)}:""`)}}`).length;
  const packs = plan.sought.packsRows === true && required === names.length && plan.sets.length === 0;
  const address = keepWords(arena, layout.TABLE_BYTES, {
    [layout.TABLE_DELIMITER]: delimiter.charCodeAt(0),
    [layout.TABLE_CELL_COUNT]: names.length,
    [layout.TABLE_REQUIRED_CELLS]: required,
    [layout.TABLE_DIGIT_CELL]: digitColumn,
    [layout.TABLE_MEMBERS]: membersAt,
    [layout.TABLE_MEMBERS_END]: membersAt + names.length * layout.MEMBER_BYTES,
    [layout.TABLE_EMPTY_BYTES]: emptyBytes,
    [layout.TABLE_LAYOUT]: packs ? layoutsOf(arena).idOf(names) : 0,
    [layout.TABLE_UNUSUAL_CELLS]: keepTexts(
      arena,
      unusualFirstCells.map((cell) => cell.replaceAll('"', '""')),
    ),
    [layout.TABLE_UNUSUAL_COUNT]: unusualFirstCells.length,
    [layout.TABLE_FIELD_CELLS]: arena.intern(Int32Array.from(cells)),
    [layout.TABLE_LABELS]: arena.once("labels of totals", () => arena.keep(labelSlots())),
  });
  return { table: address };
}

function labelSlots(): Int32Array {
  const slots = new Int32Array(2 << layout.LABEL_SLOT_BITS);
  for (const label of UNMISTAKABLE_TOTALS) {
    const start = new Int32Array(encode(label).buffer, 0, 2);
    const hash = Math.imul(start[0]! ^ start[1]!, layout.LABEL_MULTIPLIER);
    slots.set(start, 2 * (hash >>> 32 - layout.LABEL_SLOT_BITS));
  }
  return slots;
}

const ACCESS_LOG_MEMBERS = "vhost host ident user ts method path protocol status bytes referer agent extra";

/** `memo` is the JSON of what the log's decoder knows. */
export function keepLogLayout(
  arena: Arena,
  format: Format,
  input: InputSpec,
  memo: string,
  plan: Plan,
): RowLayout {
  const labels = format === "clf"
    ? keepTexts(arena, ACCESS_LOG_MEMBERS.split(" ").map((name) => `"${name}":"`))
    : 0;
  const spec: LogSpec = { format, input, maxRecord: plan.sought.maxRecord, memo: JSON.parse(memo), labels };
  return { log: keepTexts(arena, [JSON.stringify(spec)]) };
}
