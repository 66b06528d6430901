// From a path that was compared to the fields that show why it differs.

/** Gives pairs of names, on the left and on the right. `records` have dotted paths with their values as JSON. */
export function differingFields(paths: [string, string], records: Map<string, string>[]): string[][] {
  if (records.every((fields, side) => fields.has(paths[side]!))) return [paths];
  const endings = records.flatMap((fields, side) =>
    [...fields.keys()].filter((name) => name.startsWith(`${paths[side]}.`)).map((name) =>
      name.slice(paths[side]!.length)
    )
  );
  // Of an object, only the members that are written differently.
  const members = [...new Set(endings)].map((ending) => paths.map((path) => path + ending))
    .filter(([left, right]) => records[0]!.get(left!) !== records[1]!.get(right!));
  const hasOwnValue = records.some((fields, side) => fields.has(paths[side]!));
  if (members.length > 0) return hasOwnValue ? [paths, ...members] : members;
  // Of an element, the array that holds it.
  return [
    paths.map((path, side) => records[side]!.keys().find((name) => path.startsWith(`${name}.`)) ?? path),
  ];
}
