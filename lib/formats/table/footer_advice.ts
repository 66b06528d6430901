// The remedy that ends a message about a table's footer. `inspect` reads it back, to put it among its flags.

/** Only the end of a message is weir's own: a file's name or a row's text may hold anything. */
const ADVICE = /give --skip-footer (?:(\d+)|N|for a footer)$/;

/** `count` is left out where it is not known. */
export function footerAdvice(count?: number): string {
  return `give --skip-footer ${count ?? "N"}`;
}

/** For a row that may as well be a damaged record. */
export const POSSIBLE_FOOTER = "give --skip-footer for a footer";

export function adviceIn(message: string): { count?: number } | undefined {
  const found = ADVICE.exec(message);
  return found === null ? undefined : { count: found[1] === undefined ? undefined : Number(found[1]) };
}
