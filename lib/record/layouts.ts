// The names of packed rows' members. A row holds its cells and the id of its layout, so the names are kept once.

import { decode, encode } from "../bytes.ts";
import type { Arena } from "./arena.ts";
import { words } from "./memory.ts";
import { LAYOUT_END } from "./splice_layout.ts";

/** By id. */
export type LayoutNames = ReadonlyMap<number, readonly string[]>;

const ofArena = new WeakMap<Arena, Layouts>();

export function layoutsOf(arena: Arena): Layouts {
  if (!ofArena.has(arena)) ofArena.set(arena, new Layouts(arena));
  return ofArena.get(arena)!;
}

export class Layouts {
  readonly names = new Map<number, readonly string[]>();
  /** No packed row grows by more than this when it is written. */
  mostGrowth = 0;
  /** By the JSON of the names. */
  private readonly ids = new Map<string, number>();
  /** By the id that the layout had in the run which this one resumes. */
  private readonly restoredIds = new Map<number, number>();

  constructor(private readonly arena: Arena) {}

  /** The id is the layout's address, and the same for the same names. */
  idOf(names: readonly string[]): number {
    const json = JSON.stringify(names);
    if (!this.ids.has(json)) this.ids.set(json, this.keep(names));
    return this.ids.get(json)!;
  }

  /** For a checkpoint: a page of JSON for each layout. */
  *pages(): Iterable<Uint8Array> {
    for (const [id, names] of this.names) yield encode(JSON.stringify({ id, names }));
  }

  restore(page: Uint8Array): void {
    const { id, names } = JSON.parse(decode(page));
    this.restoredIds.set(id, this.idOf(names));
  }

  /** Gives the packed text at this address, which a checkpoint has kept, the id that its layout has in this run. */
  adopt(text: number): void {
    words[text >> 2] = this.restoredIds.get(words[text >> 2]!)!;
  }

  private keep(names: readonly string[]): number {
    const { arena } = this;
    const labels = names.map((name, index) => encode(`${index === 0 ? "{" : '",'}${JSON.stringify(name)}:"`));
    const layout = Int32Array.from([0, ...labels.flatMap((label) => [arena.keep(label), label.length])]);
    const id = arena.keep(layout);
    words[id + LAYOUT_END >> 2] = id + layout.byteLength;
    this.names.set(id, names);
    this.mostGrowth = Math.max(this.mostGrowth, labels.reduce((sum, { length }) => sum + length + 1, 0));
    return id;
  }
}
