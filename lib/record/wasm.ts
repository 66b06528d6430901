// The functions of wasm/, where each is explained. Numbers are addresses in the arena unless they are named otherwise.

export interface Wasm {
  scan(task: number): void;
  beginScan(task: number): void;
  readBlock(rows: number, text: number, at: number, end: number): number;
  recordList(): number;
  finishBlock(): number;
  endScan(task: number, at: number, row: number): void;
  findNewline(at: number): number;
  accessLogJson(line: number, json: number, labels: number): number;
  logfmtJson(line: number, json: number, names: number): number;
  outline(object: number, list: number, limit: number): number;
  isCanonical(start: number, end: number, names: number, namesEnd: number): 0 | 1;
  listQuotes(start: number, end: number, list: number): void;
  copy(to: number, from: number, length: number): number;
  spliceAll(row: number, end: number, to: number): number;
  putRecord(to: number, entry: number, staysPacked: boolean): number;
  putStamp(to: number, ts: number, start: number, end: number): number;
  unescape(to: number, start: number, end: number): number;
  sameBytes(a: number, b: number, length: number): 0 | 1;
  mayHaveThousands(start: number, end: number): 0 | 1;
  sameValues(a: number, aOffset: number, b: number, bOffset: number): 0 | 1;
  copyKey(to: number, entry: number, withSpelling: boolean): void;
  hashOf(text: number, length: number): number;
  intern(dictionary: number, text: number, length: number, hash: number): number;
  countScanned(list: number, end: number, isTimed: boolean): number;
  countKeyed(list: number, end: number): number;
  placeAll(list: number, end: number, ordinal: number, lineOffset: number, setsTimes: boolean): number;
  countOfForms(list: number, end: number, forms: number, columns: number): number;
  surveyTimes(list: number, end: number, watermark: number, maxTime: number, lag: number): number;
  writeDecimal(to: number, units: number, scale: number): number;
  unpackRow(to: number, entry: number): number;
  hold(entry: number, times: 1 | -1): void;
  holdAll(list: number, end: number, times: 1 | -1): void;
  hasNanos(list: number, end: number): 0 | 1;
  leastPosition(list: number, end: number): number;
  setPositions(list: number, end: number, position: number, step: number): void;
  copyUpTo(list: number, end: number, limit: number, to: number): number;
  moveUpTo(list: number, end: number, limit: number, to: number): number;
  sortByPosition(list: number, end: number, spare: number): number;
  merge(
    cursors: number,
    count: number,
    limit: number,
    to: number,
    toEnd: number,
    lastInputFirst: boolean,
    byNanos: boolean,
  ): number;
  breakTie(a: number, b: number, position: number, lastInputFirst: boolean, byNanos: boolean): number;
  add(buffer: number, entry: number): 0 | 1;
  remove(buffer: number, entry: number): 0 | 1;
  supersede(buffer: number, entry: number): -1 | 0 | 1;
  removeKey(buffer: number, first: number): number;
  relocate(list: number, end: number, buffer: number): number;
  prefetchMoving(list: number, end: number, buffer: number): number;
  firstOfKey(buffer: number, probe: number): number;
  reindex(slots: number, mask: number): void;
  listByAge(buffer: number, entry: number, list: number, most: number): number;
  prefetchEntries(list: number, end: number): number;
  prefetchTexts(list: number, end: number): number;
  prefetchSlots(list: number, end: number): number;
  prefetchNeighbours(list: number, end: number): number;
  prefetchLinks(list: number, end: number): number;
  listFirsts(list: number, end: number, wanted: number, to: number): number;
  followLinks(list: number, end: number, link: number): number;
}

/** Each thread makes an instance of its own from these. */
export interface WasmParts {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

export function instantiate({ module, memory }: WasmParts): Wasm {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Wasm;
}
