// What an input's lines come to: its bad lines, and its records, each with the watermark before it.

/** `disorder` is a number, `all`, or `exact` for a file's first pass, which makes no record late. */
export function judge({ name, lines }, input, { timed, disorder, maxJump = Infinity, isBad = () => false }) {
  const hasOwnWatermarks = lines.find(({ kind }) => kind !== "blank")?.kind === "watermark";
  const followsRecords = typeof disorder === "number" && !hasOwnWatermarks;
  const judged = { name, records: [], bad: [], maxDisorder: 0, watermark: -Infinity };
  let largest;
  for (const [at, line] of lines.entries()) {
    const { kind, ts } = line;
    if (kind === "watermark" && timed && disorder !== "all") {
      judged.watermark = Math.max(judged.watermark, line.watermark);
    }
    if (kind === "watermark" || kind === "blank") continue;
    if (kind === "damaged" || isBad(line) || (timed && (ts === undefined || ts - largest > maxJump))) {
      judged.bad.push({ input: name, line: at + 1, text: line.text });
      continue;
    }
    judged.records.push({ ...line, input, line: at + 1, watermark: judged.watermark });
    if (!timed) continue;
    largest = Math.max(largest ?? ts, ts);
    judged.maxDisorder = Math.max(judged.maxDisorder, largest - ts);
    if (followsRecords) judged.watermark = Math.max(judged.watermark, largest - disorder - 1);
  }
  return judged;
}

export const isBehind = ({ ts, watermark }) => ts <= watermark;
export const onTime = (records) => records.filter((record) => !isBehind(record));

/** Ties go by input, or with `rightFirst` against it, and then by line. */
export function inTimeOrder(records, rightFirst = false) {
  return records.toSorted((a, b) =>
    a.ts - b.ts || (a.input - b.input) * (rightFirst ? -1 : 1) || a.line - b.line
  );
}
