// The names that rotation gives to `app.log`: `app.log.1`, `app.log-20240304.gz`, `app.log.old`, `app.1.log` or
// `app-2024-03-04.log`.

const STAMP = String.raw`[._-](\d[\d._:TZ-]*)`;
const COMPRESSION = String.raw`(?:\.(gz|bz2|xz|zst|lz4|Z|zip))?`;
/** A stamp with so many digits is a date, and one with fewer a counter. */
const DATE_DIGITS = 8;

export interface RotatedName {
  /** Absent for `.old`. */
  stamp?: string;
  counter?: number;
  /** The extension that it adds. */
  compression?: string;
  /** `app-2.log` may just as well be another program's log. */
  isDoubtful: boolean;
}

export function parseRotatedName(name: string, original: string): RotatedName | undefined {
  const dot = original.lastIndexOf(".");
  const [stem, extension] = dot > 0 ? [original.slice(0, dot), original.slice(dot)] : [original, ""];
  // This spares most files of a folder the two patterns.
  if (!name.startsWith(stem)) return undefined;
  const after = new RegExp(`^${RegExp.escape(original)}(?:${STAMP}|\\.old)${COMPRESSION}$`).exec(name);
  const match = after ??
    new RegExp(`^${RegExp.escape(stem)}${STAMP}${RegExp.escape(extension)}${COMPRESSION}$`).exec(name);
  if (match === null) return undefined;
  const [, stamp, compression] = match;
  const isDate = stamp !== undefined && stamp.replace(/\D/g, "").length >= DATE_DIGITS;
  const counter = stamp !== undefined && !isDate && /^\d+$/.test(stamp) ? Number(stamp) : undefined;
  return { stamp, counter, compression, isDoubtful: after === null && !isDate };
}

/**
 * Sorts the oldest first. Names are the better guide, because compressing a file may give it a new time. `from`
 * is the name of a file that is older than all of these, and shows in which direction counters run.
 */
export function oldestFirst<File extends { name: RotatedName; modified: number }>(
  files: File[],
  from: RotatedName | undefined,
): File[] {
  const counters = files.map(({ name }) => name.counter ?? NaN);
  const known = from?.counter ?? NaN;
  const byCounter = (a: File, b: File): number => (a.name.counter ?? 0) - (b.name.counter ?? 0);
  if (counters.every((counter) => counter > known)) return files.toSorted(byCounter);
  if (counters.every((counter) => counter < known)) return files.toSorted((a, b) => byCounter(b, a));
  if (files.every(({ name }) => name.stamp !== undefined && name.counter === undefined)) {
    return files.toSorted((a, b) => a.name.stamp!.localeCompare(b.name.stamp!, "en", { numeric: true }));
  }
  return files.toSorted((a, b) => a.modified - b.modified || byCounter(b, a));
}
