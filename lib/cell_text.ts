// Exports guard a cell against a spreadsheet's retyping, by writing ="20240304" or '20240304.

const GUARDED = /^(?:="([^"]*)"|'([-+\d][^']*))$/;

/** The text without surrounding blanks, and without such a guard. */
export function bareText(text: string): string {
  text = text.trim();
  const parts = text[0] === "=" || text[0] === "'" ? GUARDED.exec(text) : null;
  return parts === null ? text : (parts[1] ?? parts[2]!).trim();
}
