// Flink's side of the benchmark: flink.ts sql|weir ORDERS PAYMENTS
//
// `sql` is the interval join as one would write it for these files, and `weir` is what `--flink` makes of the
// command. The clock starts once the cluster is up. CPU time and memory are those of its four processes.

import { Session } from "../lib/flink/gateway.ts";
import { literal } from "../lib/flink/sql.ts";
import { type Cluster, MEMBER_NAMES, pidOf, withCluster } from "../tools/flink/cluster.ts";
import { run, WEIR } from "./machine.ts";
import { type Cost, OWN_COST_FILE } from "./measure.ts";

const [way, orders, payments] = Deno.args as [string, string, string];
const PARTS = `${Deno.cwd()}/parts`;

const ORDER = "order_id STRING, ts BIGINT, `user` STRING, region STRING, amount DOUBLE, " +
  "items ARRAY<ROW<sku STRING, qty INT>>";
const PAYMENT = "payment_id STRING, order_id STRING, ts BIGINT, amount DOUBLE, `method` STRING, ok BOOLEAN";

/** Typed columns are faster here than lines of text with JSON_VALUE. */
async function joinInSql({ gateway }: Cluster, signal: AbortSignal): Promise<void> {
  const table = (name: string, columns: string, path: string): string =>
    `CREATE TEMPORARY TABLE ${name} (${columns})
    WITH ('connector' = 'filesystem', 'format' = 'json', 'path' = ${literal(`file://${path}`)})`;
  const statements = [
    table("o", ORDER, orders),
    table("p", PAYMENT, payments),
    table("pairs", `\`key\` STRING, ts BIGINT, \`left\` ROW<${ORDER}>, \`right\` ROW<${PAYMENT}>`, PARTS),
    `INSERT INTO pairs SELECT o.order_id, p.ts,
      ROW(o.order_id, o.ts, o.\`user\`, o.region, o.amount, o.items),
      ROW(p.payment_id, p.order_id, p.ts, p.amount, p.\`method\`, p.ok)
    FROM o JOIN p ON o.order_id = p.order_id AND p.ts - o.ts BETWEEN 0 AND 5000`,
  ];
  const settings = { "execution.runtime-mode": "batch", "table.dml-sync": "true" };
  await using session = await Session.open(gateway, settings, signal);
  for (const statement of statements) await session.execute(statement, signal);
}

async function joinByWeir({ gateway }: Cluster, signal: AbortSignal): Promise<void> {
  const join = ["interval-join", orders, payments, "-k", "order_id", "--between", "0..5s"];
  const args = [...WEIR.slice(1), ...join, "--flink", gateway, "--parallelism", "2", "-o", PARTS];
  const { code } = await new Deno.Command(WEIR[0]!, { args, signal }).spawn().status;
  if (code !== 0) throw new Error(`weir --flink ended with exit code ${code}`);
}

/** CPU time so far and peak memory, summed over the cluster. */
async function usage(): Promise<Omit<Cost, "wall">> {
  const ticksPerSecond = Number(run("getconf", "CLK_TCK"));
  const sum = { cpu: 0, memory: 0 };
  for (const member of MEMBER_NAMES) {
    const folder = `/proc/${await pidOf(member)}`;
    const [user, system] = Deno.readTextFileSync(`${folder}/stat`).split(" ").slice(13).map(Number);
    sum.cpu += (user! + system!) / ticksPerSecond;
    sum.memory += Number(/^VmHWM:\s*(\d+)/m.exec(Deno.readTextFileSync(`${folder}/status`))![1]) * 1024;
  }
  return sum;
}

const cost = await withCluster("large jobs", async (cluster, signal): Promise<Cost> => {
  const before = await usage();
  const started = performance.now();
  await (way === "sql" ? joinInSql : joinByWeir)(cluster, signal);
  const wall = (performance.now() - started) / 1000;
  const { cpu, memory } = await usage();
  return { wall, cpu: cpu - before.cpu, memory };
});
Deno.writeTextFileSync(OWN_COST_FILE, JSON.stringify(cost));
for (const { name } of Deno.readDirSync(PARTS)) {
  await Deno.openSync(`${PARTS}/${name}`).readable.pipeTo(Deno.stdout.writable, { preventClose: true });
}
