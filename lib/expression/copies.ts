// The members that an expression only copies into its result, as `id` in `{id: it.id}`. A value that goes that way
// need not be decoded and encoded again.

import { COPIED, type Reads } from "./reads.ts";
import { memberTakenOf, type Place } from "./syntax.ts";

interface Mention {
  path: string[];
  isCopy: boolean;
}

/** `reads` are those of the `mentions` of `it`. */
export function withCopies(reads: Reads, mentions: Place[]): Reads {
  return marked(reads, mentions.map((place) => mentionAt(place, [])));
}

function marked(reads: Reads, mentions: Mention[]): Reads {
  return reads?.map((member) => {
    const inner = mentions.filter(({ path }) => path[0] === member.name)
      .map(({ path, isCopy }) => ({ path: path.slice(1), isCopy }));
    const isCopied = inner.every(({ path, isCopy }) => isCopy && path.length === 0);
    return { name: member.name, reads: isCopied ? COPIED : marked(member.reads, inner) };
  });
}

function mentionAt(place: Place, path: string[]): Mention {
  const parent = place.parent!;
  if (parent.node.type === "ChainExpression") return mentionAt(parent, path);
  const name = memberTakenOf(place);
  return name === undefined ? { path, isCopy: isInResult(place) } : mentionAt(parent, [...path, name]);
}

/** Whether the node's value is the result, or lies in literals that are, where no code of the user's can see it. */
function isInResult({ node, parent }: Place): boolean {
  const holder = parent!.node;
  switch (holder.type) {
    case "ExpressionStatement":
      return parent!.parent === undefined;
    case "ArrayExpression":
      return isInResult(parent!);
    case "Property":
      return holder.value === node && isInResult(parent!);
    case "ObjectExpression":
      return holder.properties.every((member) =>
        member.type === "Property" && member.kind === "init" && !member.computed &&
        member.key.type === "Identifier" && member.key.name !== "toJSON" && member.key.name !== "__proto__"
      ) && isInResult(parent!);
    default:
      return false;
  }
}
