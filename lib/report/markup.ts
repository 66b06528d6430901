// Markup in which every value is text, unless it is markup that was made here.

export class Markup {
  constructor(readonly source: string) {}
}

/** `undefined` and `false` give nothing, so that a condition can stand in a template. */
export type Content = Markup | string | number | undefined | false | readonly Content[];
export type Attributes = Record<string, string | number | undefined | false>;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
/** With the controls, and the marks that would make a text read in another order than it is stored in. */
// deno-lint-ignore no-control-regex
const SPECIAL = /[&<>"\0-\x08\x0b-\x1f\x7f\u202a-\u202e\u2066-\u2069]/g;
const CONTROL_PICTURES = 0x2400;

/** A template's indentation is dropped. Its attributes must stand in double quotes. */
export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  const parts = template.map((part) => part.replace(/\n +/g, "\n"));
  return new Markup(parts.map((part, at) => part + sourceOf(values[at])).join(""));
}

/** Attributes that are `undefined` or `false` are left out. */
export function element(tag: string, attributes: Attributes, ...content: Content[]): Markup {
  let opening = tag;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) opening += ` ${name}="${sourceOf(value)}"`;
  }
  return new Markup(`<${opening}>${sourceOf(content)}</${tag}>`);
}

export function classes(...names: (string | false | undefined)[]): string | undefined {
  return names.filter((name) => name).join(" ") || undefined;
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "object") return content.map(sourceOf).join("");
  return content === undefined || content === false ? "" : String(content).replace(SPECIAL, visible);
}

function visible(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x20) return String.fromCharCode(CONTROL_PICTURES + code);
  return ENTITIES[character] ?? `⟨U+${code.toString(16).toUpperCase().padStart(4, "0")}⟩`;
}
