// Users' text, cut to what a page can show.

export const LONGEST_TEXT = 500;

export function shortened(text: string): string {
  // A plain slice would keep the whole of a large record alive.
  return text.length <= LONGEST_TEXT ? text : `${[...text.slice(0, LONGEST_TEXT)].join("").toWellFormed()}…`;
}

/** "a", "a and b", "a, b and c" */
export function listed(words: string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}

export function inputLabel(name: string): string {
  return name === "-" ? "stdin" : name;
}
