// Reading JSON text in SQL. Flink's own JSON functions respell numbers and strings, overlook text after the
// value and cannot quote every name, so fields are cut from the line by patterns: a token is a value's own text.

import { refusal } from "./refusals.ts";
import { captured, cases, literal, matches, type Sql } from "./sql.ts";

/** Java's patterns cannot recurse, so each level of nesting is spelt out. */
export const MAX_FLINK_NESTING = 32;
/** Each dot doubles the ways to read a field as a path. */
const MAX_FIELD_DOTS = 4;

// Every loop is possessive: Java runs those without recursion, so in linear time and on a line of any length.
const STRING = String.raw`"(?:[^"\\]++|\\.)*+"`;
const NESTED = String.raw`[\[{](?:[^"\[\]{}]++|${STRING}|`.repeat(MAX_FLINK_NESTING - 1).slice(0, -1) +
  String.raw`)*+[\]}]`.repeat(MAX_FLINK_NESTING - 1);
const MEMBER = String.raw`\G(?:\A[\[{]|(?!\A),)(?:[^"\[\]{},]++|${STRING}|${NESTED})*+`;
const BLANKS = String.raw`(?:[\h\x{feff}]|\\[tnr])*+`;
const NEWLINE = literal("\n");

/** The members of an object or array, one a line, each with the bracket or comma before it. */
export function membersOf(token: Sql): Sql {
  return `ARRAY_JOIN(REGEXP_EXTRACT_ALL(${token}, ${literal(MEMBER)}, 0), ${NEWLINE})`;
}

/** Whether a line is one JSON value. Flink checks the grammar, and the members show where the value ends. */
export function isOneValue(line: Sql, members: Sql): Sql {
  const endsWithLine = cases(
    [[`${members} <> ''`, `CHAR_LENGTH(REPLACE(${members}, ${NEWLINE}, '')) = CHAR_LENGTH(${line}) - 1`]],
    matches(line, String.raw`\A(?:${STRING}|[\w.+-]++)\z`),
  );
  return `(${endsWithLine} AND CONCAT('[', ${line}, ']') IS JSON)`;
}

/** The token of a field, or NULL where the record has none. */
export function fieldToken(field: string, line: Sql, members: Sql): Sql {
  if (field.split(".").length > MAX_FIELD_DOTS + 1) {
    throw refusal(
      `the field ${field}`,
      `where a field has at most ${MAX_FIELD_DOTS} dots`,
      "flatten the records first",
    );
  }
  if (field === ".") return line;
  const path = field.split(".");
  // A path that matches exactly goes before any that matches loosely. For one name, the pattern sees to that.
  const loosely = lookUp(path, members, true);
  return path.length === 1 ? loosely : `COALESCE(${lookUp(path, members, false)}, ${loosely})`;
}

/** As in `--time Date,Time`: the field of that very name, or else a string of the fields between its commas. */
export function joinedFieldToken(field: string, line: Sql, members: Sql): Sql {
  const whole = fieldToken(field, line, members);
  if (!field.includes(",")) return whole;
  // Each is without its quotes and blanks, and `null` is empty. One that is missing makes the string NULL.
  const parts = field.split(",").map((part) =>
    captured(fieldToken(part, line, members), String.raw`(?s)\A(?:null\z|"?+ *+)(.*[^" ]|)`)
  );
  return `COALESCE(${whole}, CONCAT('"', BTRIM(CONCAT(${parts.join(", ' ', ")}), ' '), '"'))`;
}

/** The token of the member of that very name, or NULL. */
export function exactMemberToken(name: string, members: Sql): Sql {
  return memberToken(name, members, false);
}

function lookUp(path: string[], members: Sql, loosely: boolean): Sql {
  const ways = [memberToken(path.join("."), members, loosely)];
  for (let taken = 1; taken < path.length; taken++) {
    const parent = memberToken(path.slice(0, taken).join("."), members, loosely);
    ways.push(lookUp(path.slice(taken), membersOf(parent), loosely));
  }
  return ways.length === 1 ? ways[0]! : `COALESCE(${ways.join(", ")})`;
}

/** The greedy `.*` finds the last of two equal names. `loosely` then tries other letter case and blanks. */
function memberToken(name: string, members: Sql, loosely: boolean): Sql {
  const named = (pattern: string) => String.raw`(?:.*\n)?[{,]\s*"${pattern}"\s*:`;
  const ways = [named(spellings(name, () => []))];
  if (loosely) {
    const inAnyCase = spellings(
      name.trim(),
      (character) => [character.toLowerCase(), character.toUpperCase()],
    );
    ways.push(named(`${BLANKS}${inAnyCase}${BLANKS}`));
  }
  if (/^(0|[1-9]\d{0,8})$/.test(name)) ways.push(String.raw`\[(?:[^\n]*+\n,){${name}}+`);
  return captured(members, String.raw`(?s)\A(?:${ways.join("|")})\s*([^\n]*\S)`);
}

/** A pattern for the ways in which JSON can write `name`, given the characters that may stand for each of its own. */
function spellings(name: string, variantsOf: (character: string) => string[]): string {
  return [...name].map((character) => {
    const variants = [character, ...variantsOf(character)].filter((variant) => [...variant].length === 1);
    return `(?:${[...new Set(variants)].flatMap(characterSpellings).join("|")})`;
  }).join("");
}

function characterSpellings(character: string): string[] {
  const hex = (code: number) => code.toString(16).padStart(4, "0");
  const verbatim = (text: string) => text.replace(/[^a-zA-Z0-9_]/gu, (c) => `\\x{${hex(c.codePointAt(0)!)}}`);
  const units = character.split("").map((unit) => String.raw`\\u(?i:${hex(unit.charCodeAt(0))})`);
  const usual = JSON.stringify(character).slice(1, -1);
  return [verbatim(usual), units.join(""), ...(character === "/" ? [verbatim("\\/")] : [])];
}

export function isString(token: Sql): Sql {
  return `STARTSWITH(${token}, '"')`;
}

/** What a string token says, without quotes and escapes; any other token as it is. */
export function unquoted(token: Sql): Sql {
  return cases([
    [`NOT ${isString(token)}`, token],
    [`POSITION('\\' IN ${token}) = 0`, `SUBSTRING(${token}, 2, CHAR_LENGTH(${token}) - 2)`],
  ], `JSON_VALUE(CONCAT('[', ${token}, ']'), '$[0]')`);
}
