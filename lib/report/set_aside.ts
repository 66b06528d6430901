// The lines that took no part: late and bad records, and what a format's rules skipped.

import { counted, grouped } from "../spelling.ts";
import { type Findings, setAsideCount } from "./findings.ts";
import { type Content, type Markup, markup } from "./markup.ts";
import { caution } from "./parts.ts";
import { quoted } from "./wording.ts";

const EXPLANATIONS = {
  Late: "A late record came after its time had been settled.",
  Bad: "A bad record could not be read.",
  Skipped: "A skipped line, such as a title, is no record.",
};

interface Entry {
  line: number;
  kind: keyof typeof EXPLANATIONS;
  cause: Content;
}

export function setAside(findings: Findings): Content {
  const entries = [0, 1].map((side) => entriesOf(side, findings));
  const rows = entries.flatMap((entries, side) => entries.map((entry) => row(findings.names[side]!, entry)));
  if (rows.length === 0) return undefined;
  const [listed, count] = [findings.setAside.flat().length, setAsideCount(findings)];
  const part = `Of ${grouped(count)} late and bad records, ${grouped(listed)} are listed. ` +
    "--late and --bad write them all.";
  const explanations = new Set(entries.flat().map(({ kind }) => EXPLANATIONS[kind]));
  return markup`
    <section id="set-aside">
      <h2>Lines that took no part</h2>
      ${listed < count && caution(part)}
      <p>These are in neither the tally nor the totals. ${[...explanations].join(" ")}</p>
      <table>
        <thead><tr><th>Input</th><th class="number">Line</th><th>Kind</th><th>Cause</th></tr></thead>
        <tbody>${rows}</tbody>
      </table>
    </section>
  `;
}

function entriesOf(side: number, { run, setAside }: Findings): Entry[] {
  const records = setAside[side]!.map(({ kind, line, cause }): Entry => (
    { line, kind: kind === "bad" ? "Bad" : "Late", cause: cause.replace(/^late: /, "") }
  ));
  const skips = (run.inputs[side]!.skips ?? []).map(({ rule, count, line, text }): Entry => {
    const others = count > 1 && `, and ${counted(count - 1, "more line")} of this kind`;
    return { line, kind: "Skipped", cause: [rule, ": ", quoted(text), others] };
  });
  return [...records, ...skips].sort((a, b) => a.line - b.line);
}

function row(input: string, { line, kind, cause }: Entry): Markup {
  return markup`
    <tr>
      <td>${input}</td>
      <td class="number">${line}</td>
      <td>${kind}</td>
      <td class="cause">${cause}</td>
    </tr>
  `;
}
