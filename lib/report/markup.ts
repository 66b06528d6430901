// Markup in which every value is text, unless it is markup that was made here.

export class Markup {
  constructor(readonly source: string) {}
}

/** `undefined` and `false` give nothing, so that a condition can stand in a template. */
export type Content = Markup | string | number | undefined | false | readonly Content[];
export type Attributes = Record<string, string | number | undefined | false>;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const CHARACTERS = Object.fromEntries(Object.entries(ENTITIES).map((pair) => pair.toReversed()));
/** With the controls, and the marks that would make a text read in another order than it is stored in. */
// deno-lint-ignore no-control-regex
const SPECIAL = /[&<>"\0-\x08\x0b-\x1f\x7f\u202a-\u202e\u2066-\u2069]/g;
const HAS_SPECIAL = new RegExp(SPECIAL.source);
const CONTROL_PICTURES = 0x2400;

/** A template's indentation is dropped. Its attributes must stand in double quotes. */
export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(
    template.reduce((source, part, at) => source + part.replace(/\n +/g, "\n") + sourceOf(values[at]), ""),
  );
}

/** On a line of its own. Its pieces become one string, so that a long list does not keep millions of them alive. */
export function joined({ source }: Markup): Markup {
  return new Markup(["\n", source].join(""));
}

/** Attributes that are `undefined` or `false` are left out. */
export function element(tag: string, attributes: Attributes, ...content: Content[]): Markup {
  let opening = tag;
  for (const name in attributes) {
    const value = attributes[name];
    if (value !== undefined && value !== false) opening += ` ${name}="${sourceOf(value)}"`;
  }
  return new Markup(`<${opening}>${sourceOf(content)}</${tag}>`);
}

export function classes(...names: (string | false | undefined)[]): string | undefined {
  return names.filter(Boolean).join(" ") || undefined;
}

/** For where there is no markup. A paragraph is a line, and the user's own words stand in quotes. */
export function plainText(content: Content): string {
  return sourceOf(content).replace(/<code>(.*?)<\/code>/gs, "“$1”").replaceAll("</p>", "\n")
    .replace(/<[^>]*>/g, "").replace(/&\w+;/g, (entity) => CHARACTERS[entity]!).trim();
}

/** A character that cannot be seen, as one that can or by its number. */
export function spelledOut(character: string): string {
  const code = character.codePointAt(0)!;
  if (code < 0x20) return String.fromCharCode(CONTROL_PICTURES + code);
  return `⟨U+${code.toString(16).toUpperCase().padStart(4, "0")}⟩`;
}

function sourceOf(content: Content): string {
  if (typeof content === "string") {
    return HAS_SPECIAL.test(content) ? content.replace(SPECIAL, escaped) : content;
  }
  if (typeof content !== "object") return typeof content === "number" ? String(content) : "";
  if (content instanceof Markup) return content.source;
  let source = "";
  for (let at = 0; at < content.length; at++) source += sourceOf(content[at]);
  return source;
}

function escaped(character: string): string {
  return ENTITIES[character] ?? spelledOut(character);
}
