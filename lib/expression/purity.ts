// Whether an expression's value depends on `it` alone, and evaluating it changes nothing that outlasts it. Such a one
// may run on any thread, in any order and more than once. Whatever is not known to be harmless counts as impure.

import { type AnyNode, isCalled, memberTakenOf, nameOf, type Place, variableAt } from "./syntax.ts";

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const CONSTANTS = words("undefined NaN Infinity");
/** They may be called, or passed on as in `map(Number)`. */
const FUNCTIONS = words(
  `dec millis Number String Boolean BigInt Array RegExp Set Map URL URLSearchParams Error TypeError RangeError parseInt
  parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI decodeURIComponent atob btoa structuredClone`,
);
/** The harmless members of global objects. */
const MEMBERS = new Map([
  ["Math", /^(?!random$)/],
  ["Number", /^/],
  ["String", /^/],
  ["BigInt", /^/],
  ["Array", /^/],
  ["JSON", /^/],
  ["URL", /^(?:parse|canParse)$/],
  ["Date", /^(?:parse|UTC)$/],
  ["Object", /^(?:keys|values|entries|fromEntries|hasOwn|is|groupBy)$/],
]);
/** Ways to a prototype, or to calling a method on an object that is not its own. */
const REFLECTIVE = /^(?:constructor|prototype|call|apply|bind|__\w+__)$/;
const IMPURE_NODES = words(
  "ImportExpression MetaProperty ClassExpression ClassDeclaration AwaitExpression DebuggerStatement",
);

export function isPure(places: readonly Place[]): boolean {
  const declarations = places.filter(isDeclared);
  return places.every((place) => {
    const { node } = place;
    if (IMPURE_NODES.has(node.type) || "async" in node && node.async) return false;
    if (node.type === "MemberExpression") {
      const name = nameOf(node);
      return !isAssigned(place) && (name === undefined ? !isCalled(place) : !REFLECTIVE.test(name));
    }
    const name = variableAt(place);
    if (name === undefined || name === "it") return true;
    const isLocal = declarations.some((declaration) => declares(declaration, name, node));
    return isLocal || !isAssigned(place) && isHarmlessGlobal(name, place);
  });
}

function isHarmlessGlobal(name: string, place: Place): boolean {
  if (CONSTANTS.has(name)) return true;
  const member = memberTakenOf(place);
  if (member !== undefined) return MEMBERS.get(name)?.test(member) ?? false;
  const holder = place.parent!.node;
  // Without an argument, `new Date` reads the clock.
  if (name === "Date" && holder.type === "NewExpression" && holder.callee === place.node) {
    return holder.arguments.some(({ type }) => type !== "SpreadElement");
  }
  return FUNCTIONS.has(name) && (holder.type === "CallExpression" || isCalled(place));
}

function isAssigned(place: Place): boolean {
  const { node, parent } = wholePatternOf(place);
  const holder = parent!.node;
  if (holder.type === "UnaryExpression") return holder.operator === "delete";
  const assigns = ["AssignmentExpression", "ForInStatement", "ForOfStatement"].includes(holder.type);
  return holder.type === "UpdateExpression" || assigns && "left" in holder && holder.left === node;
}

/** Whether it is a parameter or a variable where that is declared. */
function isDeclared(place: Place): boolean {
  if (variableAt(place) === undefined) return false;
  const { node, parent } = wholePatternOf(place);
  const holder = parent!.node;
  if (holder.type === "CatchClause") return holder.param === node;
  return "id" in holder && holder.id === node ||
    "params" in holder && holder.params.some((it) => it === node);
}

/** A variable counts as declared in all of the function around its declaration. */
function declares(declaration: Place, name: string, use: AnyNode): boolean {
  let scope = declaration;
  while (scope.parent !== undefined && !("params" in scope.node)) scope = scope.parent;
  return variableAt(declaration) === name && scope.node.start <= use.start && use.end <= scope.node.end;
}

/** For a target inside `[a, {b}]`, that whole pattern. For any other node, itself. */
function wholePatternOf(place: Place): Place {
  const { node, parent } = place;
  const holder = parent!.node;
  const isInside = holder.type === "Property"
    ? parent!.parent!.node.type === "ObjectPattern" && (holder.value === node || holder.shorthand)
    : holder.type === "AssignmentPattern"
    ? holder.left === node
    : ["ArrayPattern", "ObjectPattern", "RestElement", "ChainExpression"].includes(holder.type);
  return isInside ? wholePatternOf(parent!) : place;
}
