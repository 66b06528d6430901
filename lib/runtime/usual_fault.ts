// The commonest fault of an input that has only bad lines. Its remedy helps most, and an odd first line must not hide it.

const MOST_KINDS = 32;

/** A message without its values. */
export function kindOf(message: string): string {
  return message.replace(/"(?:[^"\\]|\\.)*"|\d+/g, "");
}

export class UsualFault {
  private readonly kinds = new Map<string, { example: string; count: number }>();

  /** The first of that kind, as `note` was given it. */
  get example(): string | undefined {
    return [...this.kinds.values()].toSorted((a, b) => b.count - a.count)[0]?.example;
  }

  note(cause: string, example = cause): void {
    const kind = kindOf(cause);
    const known = this.kinds.get(kind);
    if (known !== undefined) known.count++;
    else if (this.kinds.size < MOST_KINDS) this.kinds.set(kind, { example, count: 1 });
  }
}
