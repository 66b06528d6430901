// A value as one safe segment of a path. Different values get different names.

/** In bytes, on the common file systems. */
const MAX_SEGMENT = 255;
const HASH_DIGITS = 32;
/** Kept as they are: letters and digits that can be seen, and a few signs that mean nothing to a shell. */
const READABLE = /^(?!\p{Default_Ignorable_Code_Point})[\p{L}\p{M}\p{N}_.,+=@-]$/u;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The longest name, in bytes, that fits every `{}` of `template`. */
export function roomInTemplate(template: string): number {
  const rooms = template.split("/").filter((segment) => segment.includes("{}")).map((segment) => {
    const fixed = segment.split("{}");
    return Math.floor((MAX_SEGMENT - new TextEncoder().encode(fixed.join("")).length) / (fixed.length - 1));
  });
  return Math.min(...rooms);
}

/** Other bytes become `%XX`. A name longer than `room` bytes is cut, and ends in `~` and a hash of the value. */
export function fileName(value: Uint8Array, room: number): string {
  let name = "";
  let size = 0;
  let cutName = "";
  for (let at = 0; at < value.length;) {
    const lead = value[at]!;
    const width = lead < 0x80 ? 1 : Math.clz32(~lead << 24);
    // Bytes that are not UTF-8 decode to U+FFFD, which is no letter.
    const character = lead < 0x80
      ? String.fromCharCode(lead)
      : decoder.decode(value.subarray(at, at + width));
    const kept = READABLE.test(character) && !(at === 0 && (character === "." || character === "-"));
    name += kept ? character : `%${lead.toString(16).toUpperCase().padStart(2, "0")}`;
    size += kept ? width : 3;
    at += kept ? width : 1;
    if (size < room - HASH_DIGITS) cutName = name;
    if (size > room) return `${cutName}~${hash(value)}`;
  }
  return name || "%";
}

function hash(value: Uint8Array): string {
  // Loaded here, because it is slow to load and seldom needed.
  // deno-lint-ignore no-process-global
  const { createHash } = process.getBuiltinModule("node:crypto");
  return createHash("sha256").update(value).digest("hex").slice(0, HASH_DIGITS);
}
