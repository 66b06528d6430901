// What can be known of an expression without running it: which members of `it` it reads, and whether it is pure.

import { copiedAt } from "./copies.ts";
import { isPure } from "./purity.ts";
import { mergeReads, type Reads } from "./reads.ts";
import { type AnyNode, isCalled, memberTakenOf, type Place, placesIn, variableAt } from "./syntax.ts";

export interface Analysis {
  /** On a value with just these members, the expression gives what it would on the whole. */
  reads: Reads;
  /** The same for a result that goes straight to a `JsonWriter`: some members may be `COPIED`. */
  readsToWrite: Reads;
  /** Whether it may run on any thread, in any order, and more than once or not at all for a record. */
  isPure: boolean;
}

/** Ways to reach `it` without naming it. */
const INDIRECT = ["eval", "arguments"];

export function analyze(source: string): Analysis {
  const places = placesIn(source);
  if (places === undefined || places.some((place) => INDIRECT.includes(variableAt(place)!))) {
    return { reads: undefined, readsToWrite: undefined, isPure: false };
  }
  // A parameter named `it` is a mention without a member, so shadowing needs no rule of its own.
  const mentions = places.filter((place) => variableAt(place) === "it");
  const readsWith = (whole: (place: Place) => Reads): Reads =>
    mentions.map((place) => readsAt(place, whole)).reduce(mergeReads, []);
  const pure = isPure(places);
  return {
    reads: readsWith(() => undefined),
    readsToWrite: readsWith((place) => copiedAt(place, pure)),
    isPure: pure,
  };
}

/** What the nodes around it read of this node's value. `whole` is asked about one that is used as it is. */
function readsAt(place: Place, whole: (place: Place) => Reads): Reads {
  const parent = place.parent!;
  if (parent.node.type === "ChainExpression") return readsAt(parent, whole);
  const name = memberTakenOf(place);
  if (name === undefined) return isOnlyTested(place) ? [] : whole(place);
  // A method sees all of its object, and so may what every object inherits.
  return isCalled(parent) || name in Object.prototype ? undefined : [{ name, reads: readsAt(parent, whole) }];
}

/** Whether any object would do as well as this node's value, if that is one. */
function isOnlyTested({ node, parent }: Place): boolean {
  const holder = parent!.node;
  switch (holder.type) {
    case "UnaryExpression":
      return holder.operator === "!" || holder.operator === "typeof";
    case "ConditionalExpression":
      return holder.test === node;
    case "LogicalExpression":
      return holder.operator === "&&" && holder.left === node || isOnlyTested(parent!);
    case "BinaryExpression":
      return /^[=!]==?$/.test(holder.operator) && [holder.left, holder.right].some(isNull);
    default:
      return false;
  }
}

function isNull(node: AnyNode): boolean {
  return node.type === "Literal" && node.raw === "null";
}
