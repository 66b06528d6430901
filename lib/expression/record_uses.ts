// What a function of a process module does with its record, as far as its source shows.

import { type AnyNode, isCalled, memberTakenOf, type Place, placesIn, variableAt } from "./syntax.ts";

/** Ways to reach a parameter without naming it. */
const INDIRECT = ["eval", "arguments"];

/**
 * Gives the members that the function takes of its record, if it does nothing else with the record but hand it to
 * `ctx.state`, `ctx.emit` or `ctx.side`. It then cannot tell the record from a stand-in that has those members.
 */
export function membersTaken(handler: object): string[] | undefined {
  const source = Function.prototype.toString.call(handler);
  // A method is an expression only within an object.
  const places = placesIn(source) ?? placesIn(`{${source}}`);
  const { node: own } = places?.find(isFunction) ?? {};
  if (places === undefined || own === undefined || !("params" in own)) return undefined;
  if (places.some((place) => INDIRECT.includes(variableAt(place)!))) return undefined;
  const [record, ctx] = own.params;
  const mentionsOf = (parameter: AnyNode | undefined): Place[] =>
    places.filter((place) =>
      parameter?.type === "Identifier" && variableAt(place) === parameter.name && place.node !== parameter
    );
  // Another variable of the same name is a mention of which no member is taken.
  const isOwnContext = mentionsOf(ctx).every((place) => memberTakenOf(place) !== undefined);
  const ctxName = isOwnContext && ctx?.type === "Identifier" ? ctx.name : undefined;
  const names = record === undefined || record.type === "Identifier"
    ? mentionsOf(record).flatMap((place) => {
      // An inner function may run after the call.
      if (enclosingFunction(place) !== own) return undefined;
      return isHandedOver(place, ctxName) ? [] : memberAt(place);
    })
    : namesInPattern(record);
  return names.every((name) => name !== undefined && !(name in Object.prototype))
    ? [...new Set(names as string[])]
    : undefined;
}

function isFunction({ node }: Place): boolean {
  return "params" in node || node.type === "ClassBody";
}

function enclosingFunction({ parent }: Place): AnyNode | undefined {
  return parent && (isFunction(parent) ? parent.node : enclosingFunction(parent));
}

/** A method sees all of its object, and a deleted member must leave the record itself. */
function memberAt(place: Place): string | undefined {
  const member = place.parent!;
  const user = member.parent?.node.type === "ChainExpression" ? member.parent.parent : member.parent;
  const isDeleted = user?.node.type === "UnaryExpression" && user.node.operator === "delete";
  return isDeleted || isCalled(member) ? undefined : memberTakenOf(place);
}

function namesInPattern(pattern: AnyNode): (string | undefined)[] {
  if (pattern.type !== "ObjectPattern") return [undefined];
  return pattern.properties.map((part) =>
    part.type === "Property" && !part.computed && part.key.type === "Identifier" ? part.key.name : undefined
  );
}

function isHandedOver({ node, parent }: Place, ctxName: string | undefined): boolean {
  const isOfContext = (member: AnyNode, name: string): boolean =>
    member.type === "MemberExpression" && !member.computed &&
    member.object.type === "Identifier" && member.object.name === ctxName &&
    member.property.type === "Identifier" && member.property.name === name;
  const user = parent!.node;
  if (user.type === "AssignmentExpression") {
    return user.operator === "=" && isOfContext(user.left, "state") &&
      parent!.parent!.node.type === "ExpressionStatement";
  }
  if (user.type !== "CallExpression") return false;
  return isOfContext(user.callee, "emit") && user.arguments[0] === node ||
    isOfContext(user.callee, "side") && user.arguments[1] === node;
}
