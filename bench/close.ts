// `deno run -A bench/close.ts [SEEDS]`: runs the command of docs/month-end.md on generated closes of 10,000 items, and
// counts its true and its false matches.

import { closeOf } from "./datasets/closes.ts";
import { WEIR } from "./machine.ts";

const ITEMS = 10_000;

/** As the tutorial has them. */
export const CLOSE_FLAGS: string = String.raw`-t date --compare amount --holidays holidays.txt
  --right-set 'order=it.text.match(/s-\d+/i)?.[0]' --right-set 'via=/paygate/i.test(it.name) ? "card" : null'
  --key order --loose --match best --many right
  --then --key via --between 1bd..2bd --match best --many left
  --then --between 0..14cd --similar name --unique`;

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
    const flags = Array.from(CLOSE_FLAGS.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word);
    const [program, ...args] = [...WEIR, "reconcile", "expected.csv", "bank.csv", ...flags];
    const { code, stdout } = new Deno.Command(program!, { args, cwd: folder, stderr: "inherit" })
      .outputSync();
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
