// A record that a process module has been given, or has kept as its state, and that nobody has looked at yet.

export abstract class Unparsed {
  /** Gives the same object at every call. */
  abstract parsed(): unknown;

  /** What the main output is to be given in its place, at once. */
  abstract toEmit(): unknown;

  /** Makes it good beyond the operator's step. */
  abstract keep(): void;
}

export function parsed(value: unknown): unknown {
  return value instanceof Unparsed ? value.parsed() : value;
}
