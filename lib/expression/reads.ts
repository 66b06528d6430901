// What an expression reads of a value. It is plain data, so that it can be sent to another thread.

/**
 * The members that are read of an object, or `undefined` if the value is needed whole. A value that is no object is
 * always needed whole, so an empty list still tells `null` from an object.
 */
export type Reads = MemberRead[] | undefined;

export interface MemberRead {
  name: string;
  reads: Reads;
}

/** Stands for a value that is needed whole, but only to be written. It may then be given as a `CopiedValue`. */
export const COPIED: MemberRead[] = [];

/** What two expressions read between them. */
export function mergeReads(a: Reads, b: Reads): Reads {
  if (a === undefined || b === undefined) return undefined;
  const names = new Set([...a, ...b].map(({ name }) => name));
  return [...names].map((name) => ({ name, reads: mergeReads(readsOf(a, name), readsOf(b, name)) }));
}

/** What is read of one member: `[]` also if it is not read at all. */
function readsOf(reads: Reads, name: string): Reads {
  if (reads === undefined) return undefined;
  const member = reads.find((member) => member.name === name);
  return member === undefined ? [] : member.reads;
}

/**
 * Gives a maker of objects with these members, each read from the maker's argument. It is compiled, because V8 builds
 * a literal several times faster than it adds members by name. No name may be `__proto__`, and none of `Reads` is.
 */
export function objectMaker<Source>(
  members: readonly (readonly [name: string, read: (source: Source) => unknown])[],
): (source: Source) => Record<string, unknown> {
  const parameters = members.map((_, index) => `read${index}`);
  const literal = members.map(([name], index) => `${JSON.stringify(name)}: read${index}(source)`);
  return new Function(...parameters, `return (source) => ({ ${literal} });`)(
    ...members.map(([, read]) => read),
  );
}
