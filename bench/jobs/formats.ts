// Formats that are not lines of text.

import { type Comparison, weir } from "../compare.ts";
import { LEDGER } from "../datasets/sales.ts";
import { CAMT } from "../datasets/statements.ts";
import type { Dataset } from "../generate.ts";
import { MONEY, table } from "../sql.ts";
import type { Job } from "./job.ts";
import { reconciled } from "./plain.ts";

const LEDGER_IN_PARQUET: Dataset = {
  ...LEDGER,
  file: "ledger.parquet",
  copy: { of: LEDGER, query: `FROM ${table(LEDGER, { time: "TIMESTAMP", amount: MONEY })}` },
};

export const FORMAT_JOBS: Job[] = [
  {
    title: "reconcile Parquet with its CSV export",
    inputs: [LEDGER_IN_PARQUET, LEDGER],
    weir: "reconcile -k id --compare amount",
    sql: reconciled(
      [`'${LEDGER_IN_PARQUET.file}'`, table(LEDGER)].map((rows) =>
        `(SELECT to_json(t) AS line, id, amount::${MONEY} AS amount FROM ${rows} t)`
      ),
      "amount",
    ),
    countOnly: true,
  },
];

export const FORMAT_COSTS: Comparison[] = [
  {
    title: "100 MB of CAMT, summed, beside written out",
    base: weir("union", [CAMT]),
    other: weir("aggregate -k currency -w 1d --sum amount", [CAMT]),
  },
];
