// Times as ISO 8601 with a zone's offset. They always have milliseconds, so that a column has one spelling.

import type { Zone } from "../../time/zone.ts";

export function isoTime(time: number, zone: Zone): string {
  const offset = zone.offsetAt(time);
  const wall = new Date(time + offset).toISOString();
  if (offset === 0) return wall;
  const size = new Date(Math.abs(offset)).toISOString().slice(11, offset % 60_000 === 0 ? 16 : 19);
  return `${wall.slice(0, -1)}${offset < 0 ? "-" : "+"}${size}`;
}
