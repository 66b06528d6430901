// What the WebAssembly module exports. lib/record/wasm.ts types it.

export { add, firstOfKey, remove, removeKey, supersede } from "./buffer.ts";
export { isCanonical } from "./canonical.ts";
export { sameValues } from "./column.ts";
export { copy } from "./copy.ts";
export { intern } from "./dictionary.ts";
export { writeDecimal } from "./digits.ts";
export { copyKey } from "./entry.ts";
export { hashOf } from "./hash.ts";
export { findNewline, sameBytes } from "./json.ts";
export { reindex } from "./key_index.ts";
export { copyUpTo, hasNanos, hold, holdAll, leastPosition, moveUpTo, setPositions } from "./list.ts";
export { accessLogJson, logfmtJson } from "./log_lines.ts";
export { breakTie, merge } from "./merge.ts";
export { listQuotes, outline } from "./outline.ts";
export { unpackRow } from "./packed_row.ts";
export {
  followLinks,
  listByAge,
  listFirsts,
  prefetchEntries,
  prefetchLinks,
  prefetchNeighbours,
  prefetchSlots,
  prefetchTexts,
} from "./prefetch.ts";
export { prefetchMoving, relocate } from "./relocate.ts";
export { beginScan, endScan, finishBlock, readBlock, recordList, scan } from "./scan.ts";
export { sortByPosition } from "./sort.ts";
export { putRecord, putStamp, spliceAll } from "./splice.ts";
export { countKeyed, countOfForms, countScanned, placeAll, surveyTimes } from "./stretch.ts";
export { mayHaveThousands } from "./thousands.ts";
export { unescape } from "./unescape.ts";
