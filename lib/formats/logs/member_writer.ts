// From a record's members to its JSON. A JavaScript object would reorder names that are integers and swallow
// `__proto__`, and joining strings takes several times as long as copying their characters.

import { BACKSLASH, CLOSE_BRACE, COLON, COMMA, encodeInto, OPEN_BRACE, QUOTE, SPACE } from "../../bytes.ts";

export type Member = [name: string, value: string | null];

/** As `\u0000` takes. */
const MOST_BYTES_PER_CHARACTER = 6;
const PUNCTUATION_BYTES = ',"":null'.length;
const USUAL_BYTES = 64 * 1024;

const usual = new Uint8Array(USUAL_BYTES);

/** There must be a member. The bytes are lent until the next call. */
export function writeMembers(members: Member[]): Uint8Array {
  let most = 1;
  for (const member of members) {
    most += MOST_BYTES_PER_CHARACTER * (member[0].length + (member[1]?.length ?? 0)) + PUNCTUATION_BYTES;
  }
  const json = most <= USUAL_BYTES ? usual : new Uint8Array(most);
  let at = 0;
  for (const member of members) {
    json[at++] = COMMA;
    at = writeString(member[0], json, at);
    json[at++] = COLON;
    at = member[1] === null ? writeNull(json, at) : writeString(member[1], json, at);
  }
  json[0] = OPEN_BRACE;
  json[at++] = CLOSE_BRACE;
  return json.subarray(0, at);
}

function writeString(text: string, json: Uint8Array, start: number): number {
  let at = start;
  json[at++] = QUOTE;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < SPACE || code > 0x7f || code === QUOTE || code === BACKSLASH) {
      return start + encodeInto(JSON.stringify(text), json.subarray(start));
    }
    json[at++] = code;
  }
  json[at++] = QUOTE;
  return at;
}

function writeNull(json: Uint8Array, at: number): number {
  for (let index = 0; index < "null".length; index++) json[at++] = "null".charCodeAt(index);
  return at;
}
