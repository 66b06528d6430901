// Text as a workbook's XML holds it.

/** XML cannot hold these, so a workbook spells them `_xHHHH_`. */
const NOT_IN_XML = String.raw`\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff`;
/** With the `_` of text that reads as such an escape, by itself or with the `_` of the escape after it. */
const NEEDS_ESCAPE = new RegExp(`[&<>\r${NOT_IN_XML}]|_(?=x[0-9a-fA-F]{4}[_${NOT_IN_XML}])`, "g");
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;" };

export function escaped(text: string): string {
  return text.replace(NEEDS_ESCAPE, escape);
}

/** With its quotes. */
export function attributeValue(text: string): string {
  return `"${escaped(text).replaceAll('"', "&quot;")}"`;
}

function escape(character: string): string {
  return ENTITIES[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
}
