// The values that an expression only copies into its result, as `id` in `{id: it.id}`, or the members of `it` in
// `{...it}`. A value that goes that way need not be decoded and encoded again.

import { COPIED, OTHERS, type Reads } from "./reads.ts";
import type { AnyNode, Place } from "./syntax.ts";

/** For a node whose value is needed whole. `isUnchanged` says that the expression assigns nothing to `it`. */
export function copiedAt(place: Place, isUnchanged: boolean): Reads {
  const parent = place.parent!;
  const isSpread = parent.node.type === "SpreadElement" && parent.parent!.node.type === "ObjectExpression";
  if (!isInResult(isSpread ? parent : place, isUnchanged)) return undefined;
  return isSpread ? [{ name: OTHERS, reads: COPIED }] : COPIED;
}

/** Whether the node's value is the result, or lies in literals that are, where no code of the user's can see it. */
function isInResult({ node, parent }: Place, isUnchanged: boolean): boolean {
  const holder = parent!.node;
  switch (holder.type) {
    case "ExpressionStatement":
      return parent!.parent === undefined;
    case "ArrayExpression":
      return isInResult(parent!, isUnchanged);
    case "Property":
      return holder.value === node && isInResult(parent!, isUnchanged);
    case "ObjectExpression":
      // A `toJSON` method would see the other members. Parsed JSON has none to spread.
      return holder.properties.every((member) =>
        member.type === "SpreadElement"
          ? isUnchanged && isPartOfIt(member.argument)
          : member.kind === "init" && !member.computed && member.key.type === "Identifier" &&
            member.key.name !== "toJSON" && member.key.name !== "__proto__"
      ) && isInResult(parent!, isUnchanged);
    default:
      return false;
  }
}

function isPartOfIt(node: AnyNode): boolean {
  if (node.type === "ChainExpression") return isPartOfIt(node.expression);
  if (node.type === "MemberExpression") return isPartOfIt(node.object);
  return node.type === "Identifier" && node.name === "it";
}
