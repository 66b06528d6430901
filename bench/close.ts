// `deno run -A bench/close.ts [SEEDS]`: runs the script of docs/month-end.md on generated closes of 10,000 items, and
// counts its true and its false matches.

import { closeOf } from "./datasets/closes.ts";
import { BENCH, WEIR } from "./machine.ts";

const ITEMS = 10_000;

const SCRIPT = `${BENCH}/../examples/close.sh`;

/** In links, each between one left and one right record. */
export interface Score {
  truths: number;
  found: number;
  false: number;
}

interface Result {
  status: string;
  group: number | null;
  left: { truth: string } | null;
  right: { truth: string } | null;
}

export function scoreOf(seed: number): Score {
  const folder = Deno.makeTempDirSync();
  try {
    for (const [name, text] of Object.entries(closeOf(seed, ITEMS))) {
      Deno.writeTextFileSync(`${folder}/${name}`, text);
    }
    const weir = `weir() { ${WEIR.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ")} "$@"; }`;
    const args = ["-c", `${weir}; . "$0"`, SCRIPT, "expected.csv", "bank.csv"];
    const { code, stdout } = new Deno.Command("sh", { args, cwd: folder, stderr: "inherit" }).outputSync();
    if (code !== 0) throw new Error(`weir exited with ${code}`);
    return judge(new TextDecoder().decode(stdout).trimEnd().split("\n").map((line) => JSON.parse(line)));
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function judge(results: Result[]): Score {
  const [lefts, rights] = (["left", "right"] as const).map((side) =>
    Map.groupBy(results.filter((result) => result[side]?.truth), (result) => result[side]!.truth)
  );
  const truths = [...lefts!].reduce(
    (sum, [truth, { length }]) => sum + length * rights!.get(truth)!.length,
    0,
  );
  const score = { truths, found: 0, false: 0 };
  let first: Result | undefined;
  for (const result of results.filter(({ status }) => status.endsWith("matched"))) {
    if (result.left && result.right) first = result;
    const [left, right] = [result.left ?? first!.left!, result.right ?? first!.right!];
    score[left.truth !== "" && left.truth === right.truth ? "found" : "false"]++;
  }
  return score;
}

if (import.meta.main) {
  const scores = Array.from({ length: Number(Deno.args[0] ?? 10) }, (_, at) => scoreOf(at + 1));
  const [truths, found, wrong] = (["truths", "found", "false"] as const).map((name) =>
    scores.reduce((sum, score) => sum + score[name], 0)
  );
  const percent = (part: number, whole: number): string => `${(100 * part / whole).toFixed(2)}%`;
  console.table(scores);
  console.log(
    `${percent(found!, truths!)} of the true matches found; ${
      percent(wrong!, found! + wrong!)
    } of the matches false`,
  );
}
