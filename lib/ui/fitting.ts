// Fits figures and names into a line of a terminal.

/** At most three digits: 950, 12.3k, 4.56M. */
export function rounded(count: number): string {
  let scaled = count;
  for (const suffix of ["", "k", "M"]) {
    if (scaled < 999.5) return `${suffix ? Number(scaled.toPrecision(3)) : Math.round(scaled)}${suffix}`;
    scaled /= 1000;
  }
  return `${Number(scaled.toPrecision(3))}G`;
}

/** The first of the layouts that fits, or else as much as fits of the last. Missing parts are left out. */
export function widest(
  width: number,
  layouts: (string | 0 | false | undefined)[][],
  separator = "  ",
): string {
  const lines = layouts.map((parts) => parts.filter(Boolean).join(separator));
  return lines.find((line) => line.length <= width) ?? lines.at(-1)!.slice(0, width);
}

/** The end of a path or an address says more than its start. */
export function tailOf(name: string, width: number): string {
  return name.length <= width ? name : `…${name.slice(name.length - width + 1)}`;
}
