// A small part of a CAMT document, such as one entry, as a tree.

export interface Element {
  name: string;
  text: string;
  /** Its `Ccy`, which is the only attribute in CAMT. */
  currency: string | undefined;
  children: Element[];
}

export function childrenOf(parent: Element | undefined, name: string): Element[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

/** The first at that path. */
export function find(from: Element | undefined, ...path: string[]): Element | undefined {
  for (const name of path) from = from?.children.find((child) => child.name === name);
  return from;
}

/** Undefined if it is blank. */
export function textOf(from: Element | undefined, ...path: string[]): string | undefined {
  return find(from, ...path)?.text.trim() || undefined;
}
