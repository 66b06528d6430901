// The inputs: which they were, and where each of their records went.

import type { InputReport } from "../runtime/report.ts";
import { counted, grouped } from "../spelling.ts";
import { inputLabel } from "../ui/text.ts";
import type { Findings } from "./findings.ts";
import { type Content, element, type Markup, markup } from "./markup.ts";
import { definitions, figureCell, figuresHead, labelledRow } from "./parts.ts";
import { period } from "./wording.ts";

export function inputs(findings: Findings): Markup {
  const sources = findings.run.inputs.map((input, side) => source(input, side, findings));
  return markup`
    <section id="inputs">
      <h2>Inputs</h2>
      <div class="pair">${counts(findings)}<div class="sources">${sources}</div></div>
    </section>
  `;
}

function counts({ run: { inputs }, tally, names }: Findings): Markup {
  const row = (label: string, counts: number[], kind?: string): Markup =>
    labelledRow(label, counts.map((count) => figureCell(grouped(count), count === 0)), kind);
  const rowIfAny = (label: string, counts: number[]): Content =>
    counts.some((count) => count > 0) && row(label, counts);
  const each = (name: "records" | "late" | "bad" | "filtered" | "skipped"): number[] =>
    inputs.map((input) => input[name] ?? 0);
  const { matched, mismatched } = tally;
  const alone = [tally.left_only, tally.right_only];
  const unsettled = inputs.map(({ records, late }, side) =>
    records - late - matched - mismatched - alone[side]!
  );
  const rows = [
    row("In matched pairs", [matched, matched]),
    row("In mismatched pairs", [mismatched, mismatched]),
    row("Without a partner", alone),
    rowIfAny("Not yet settled", unsettled),
    row("Late", each("late")),
    row("Records", each("records"), "closing"),
    row("Bad records", each("bad")),
    rowIfAny("Left out by a filter", each("filtered")),
    row("Skipped lines, such as titles", each("skipped")),
  ];
  return markup`<table class="counts">${figuresHead(names)}<tbody>${rows}</tbody></table>`;
}

function source({ name, minTime, maxTime }: InputReport, side: number, { checksums, job }: Findings): Markup {
  const checksum = checksums[side];
  const { source } = job.inputs[side]!;
  return definitions("source", {
    [side === 0 ? "Left" : "Right"]: element("b", {}, inputLabel(name)),
    Path: source.kind === "path" && source.path !== name && source.path,
    Period: period(minTime, maxTime, job.zone),
    Size: checksum && [counted(checksum.bytes, "byte"), !checksum.isOfFile && " of text, read from a stream"],
    "SHA-256": checksum
      ? element("code", { class: "checksum" }, checksum.sha256)
      : "None, as this run did not read it from start to end",
  });
}
