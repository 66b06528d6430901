// Which part of its input a record came from. An entry has no room for that, so its ordinal says it: each part has a
// range of its own for ordinals and lines. That also makes ties go by part, and then by line.

interface PartList {
  readonly parts: readonly { readonly spec: { name: string }; readonly firstOffset?: number }[];
  readonly mostParts: number;
}

/** A double holds every whole number below this. */
const ORDINALS = 2 ** 53;

export class Origins {
  /** By input. */
  constructor(private readonly sources: readonly PartList[] = []) {}

  /** How many ordinals each part of the input has. It is a multiple of 2^32, where an entry's line offset wraps. */
  rangeOf(input: number): number {
    return ORDINALS / (this.sources[input]?.mostParts ?? 1);
  }

  /** Takes an ordinal or a line. */
  partOf(input: number, ordinal: number): number {
    return Math.floor(ordinal / this.rangeOf(input));
  }

  /** The name of the part that has this ordinal or line. */
  nameOf(input: number, ordinal: number): string {
    const { parts } = this.sources[input]!;
    return (parts[this.partOf(input, ordinal)] ?? parts[0]!).spec.name;
  }

  /** A record's place as users know it: its part's name, and its line there. A message's line is its offset. */
  placeOf({ input, line }: { input: number; line: number }): { name: string; line: number } {
    const firstLine = this.sources[input]!.parts[this.partOf(input, line)]?.firstOffset ?? 1;
    return { name: this.nameOf(input, line), line: line % this.rangeOf(input) + firstLine - 1 };
  }
}
