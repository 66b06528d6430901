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

/** Stands for all the members that the list does not name, which are `COPIED`. No list names one that objects inherit. */
export const OTHERS = "__proto__";

/** Whether the object is needed with all of its members, and with no others. */
export function hasOthers(reads: MemberRead[]): boolean {
  return reads.some(({ name }) => name === OTHERS);
}

/** `undefined` for a member that is not read at all. */
export function readOf(reads: MemberRead[], name: string): MemberRead | undefined {
  return reads.find((member) => member.name === name) ??
    (hasOthers(reads) ? { name, reads: COPIED } : undefined);
}

/** What two expressions read between them. */
export function mergeReads(a: Reads, b: Reads): Reads {
  if (a === COPIED || b === COPIED) return a === b ? COPIED : undefined;
  if (a === undefined || b === undefined) return undefined;
  return [...new Set([...a, ...b].map(({ name }) => name))].map((name) => {
    const [ours, theirs] = [readOf(a, name), readOf(b, name)];
    return ours && theirs ? { name, reads: mergeReads(ours.reads, theirs.reads) } : (ours ?? theirs)!;
  });
}

/**
 * Gives a maker of objects with these members, each read from the maker's argument. It is compiled, because V8 builds
 * a literal several times faster than it adds members by name. No name may be `__proto__`.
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
