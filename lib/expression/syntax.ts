// An expression's syntax tree. Loading the parser takes about 10 ms, so only jobs with expressions import this.

import { type AnyNode, type MemberExpression, parse } from "npm:acorn@8.19.2";

export type { AnyNode };

/** A node with the nodes that hold it. */
export interface Place {
  node: AnyNode;
  parent: Place | undefined;
}

/** Every node of the source, or `undefined` unless the parser takes it for one expression. */
export function placesIn(source: string): Place[] | undefined {
  let body;
  try {
    ({ body } = parse(`(${source}\n)`, { ecmaVersion: "latest" }));
  } catch {
    return undefined;
  }
  if (body.length !== 1) return undefined;
  const places: Place[] = [];
  const visit = (node: AnyNode, parent: Place | undefined): void => {
    const place = { node, parent };
    places.push(place);
    for (const child of Object.values(node).flat()) if (typeof child?.type === "string") visit(child, place);
  };
  visit(body[0]!, undefined);
  return places;
}

/** The name of a variable, unless the node is something else, such as the `b` of `a.b` or of `{b: 1}`. */
export function variableAt({ node, parent }: Place): string | undefined {
  if (node.type !== "Identifier") return undefined;
  const holder = parent!.node;
  const isName = holder.type === "MemberExpression"
    ? !holder.computed && holder.property === node
    : holder.type === "Property" && !holder.computed && !holder.shorthand && holder.key === node;
  return isName ? undefined : node.name;
}

/** The `b` of `a.b` or `a["b"]`, or `undefined` if the name is computed. */
export function nameOf({ computed, property }: MemberExpression): string | undefined {
  if (!computed) return property.type === "Identifier" ? property.name : undefined;
  const value = property.type === "Literal" ? property.value : undefined;
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}

/** The name of the member that is taken of this node's value, if one is and its name is not computed. */
export function memberTakenOf({ node, parent }: Place): string | undefined {
  return parent?.node.type === "MemberExpression" && parent.node.object === node
    ? nameOf(parent.node)
    : undefined;
}

export function isCalled({ node, parent }: Place): boolean {
  const holder = parent?.node;
  if (holder?.type === "ChainExpression") return isCalled(parent!);
  if (holder?.type === "TaggedTemplateExpression") return holder.tag === node;
  return (holder?.type === "CallExpression" || holder?.type === "NewExpression") && holder.callee === node;
}
