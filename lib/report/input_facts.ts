// The inputs: which they were, where each of their records went, and which of their lines took no part.

import { counted, grouped } from "../spelling.ts";
import { inputLabel } from "../ui/text.ts";
import { type Findings, setAsideCount, type Table } from "./findings.ts";
import { type Content, element } from "./markup.ts";
import { period } from "./wording.ts";

export interface CountRow {
  label: string;
  /** By side. */
  counts: number[];
  isTotal?: boolean;
}

interface UnusedLine {
  input: string;
  line: number;
  kind: keyof typeof EXPLANATIONS;
  cause: string;
  text: string | undefined;
}

const EXPLANATIONS = {
  Late: "A late record came after its time had been settled.",
  Bad: "A bad record could not be read.",
  Skipped: "A skipped line, such as a title, is no record.",
};

export function countRowsOf({ run: { inputs }, tally, emptySides }: Findings): CountRow[] {
  const each = (name: "records" | "late" | "bad" | "filtered" | "skipped" | "keyless"): number[] =>
    inputs.map((input) => input[name] ?? 0);
  const ifAny = (label: string, counts: number[]): CountRow[] =>
    counts.some((count) => count > 0) ? [{ label, counts }] : [];
  const [matched, mismatched] = (["matched", "mismatched"] as const).map((status) =>
    emptySides[status].map((empty) => tally[status] - empty)
  ) as [number[], number[]];
  const alone = [tally.left_only, tally.right_only];
  const unsettled = inputs.map(({ records, late }, side) =>
    records - late - matched[side]! - mismatched[side]! - alone[side]!
  );
  return [
    { label: "Matched", counts: matched },
    { label: "Mismatched", counts: mismatched },
    { label: "Without a partner", counts: alone },
    ...ifAny("Not yet settled", unsettled),
    { label: "Late", counts: each("late") },
    { label: "Records", counts: each("records"), isTotal: true },
    ...ifAny("Of these, without a key", each("keyless")),
    { label: "Bad records", counts: each("bad") },
    ...ifAny("Left out by a filter", each("filtered")),
    { label: "Skipped lines, such as titles", counts: each("skipped") },
  ];
}

/** By their labels. Those that do not apply are empty. */
export function sourceFacts(side: number, { run, checksums, job }: Findings): Record<string, Content> {
  const { name, minTime, maxTime } = run.inputs[side]!;
  const checksum = checksums[side]!.get(name);
  const { size } = checksums[side]!;
  const { source } = job.inputs[side]!;
  return {
    [side === 0 ? "Left" : "Right"]: element("b", {}, inputLabel(name)),
    Path: source.kind === "path" && source.path !== name && source.path,
    Period: period(minTime, maxTime, job.zone),
    Size: checksum && [counted(checksum.bytes, "byte"), !checksum.isOfFile && " of text, read from a stream"],
    Parts: !checksum && size > 0 && `${grouped(size)}, each listed with its checksum`,
    "SHA-256": checksum
      ? element("code", { class: "checksum" }, checksum.sha256)
      : size === 0 && "None, as this run did not read it as a file or stream from start to end",
  };
}

/** The files of the inputs that have several, each with its checksum. */
export function partsOf({ checksums, names, job }: Findings): Table {
  const rows = checksums.flatMap((sums, side) =>
    [...sums].filter(([name]) => name !== job.inputs[side]!.name)
      // Parts are opened in no fixed order.
      .sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }))
      .map((
        [name, { bytes, sha256 }],
      ) => [names[side]!, name, bytes, element("code", { class: "checksum" }, sha256)])
  );
  return { headings: ["Input", "Part", "Bytes", "SHA-256"], rows };
}

export function unusedLinesOf(findings: Findings): Table & { explanation: string } {
  const lines = findings.names.flatMap((name, side) => unusedLinesOfInput(name, side, findings));
  const [listed, count] = [findings.setAside.flat().length, setAsideCount(findings)];
  const explanation = [
    "These are in neither the tally nor the totals.",
    ...new Set(lines.map(({ kind }) => EXPLANATIONS[kind])),
    listed < count &&
    `Of ${grouped(count)} late and bad records, ${
      grouped(listed)
    } are listed; --late and --bad write them all.`,
  ].filter(Boolean).join(" ");
  const rows = lines.map(({ input, line, kind, cause, text }) => [input, line, kind, cause, text]);
  return { headings: ["Input", "Line", "Kind", "Cause", "Text"], rows, explanation };
}

function unusedLinesOfInput(name: string, side: number, { run, setAside }: Findings): UnusedLine[] {
  const records = setAside[side]!.map(({ kind, part, line, cause, text }): UnusedLine => (
    {
      input: part ?? name,
      line,
      kind: kind === "bad" ? "Bad" : "Late",
      cause: cause.replace(/^late: /, ""),
      text,
    }
  ));
  const skips = (run.inputs[side]!.skips ?? []).map(({ rule, count, part, line, text }): UnusedLine => {
    const others = count > 1 ? `, and ${counted(count - 1, "more line")} of this kind` : "";
    return { input: part ?? name, line, kind: "Skipped", cause: rule + others, text };
  });
  const byPart = Map.groupBy([...records, ...skips], ({ input }) => input);
  return [...byPart.values()].flatMap((lines) => lines.sort((a, b) => a.line - b.line));
}
