// The runs whose checkpoints are kept as fixtures. Neither they nor their inputs may ever change.

export const FIXTURES = `${import.meta.dirname}/fixtures`;

const BOTH = "orders.ndjson payments.ndjson -k id";
const SINCE_VERSION_1 = {
  "interval-join": `interval-join ${BOTH} --within 2s --how full -d 1s --late late`,
  "window-join": `join ${BOTH} -w 4s --slide 2s --how left`,
  "session-cogroup": `cogroup ${BOTH} --session 3s -d 1s --late late`,
  "reconcile": `reconcile ${BOTH} --between 0..2s --compare amount -d 1s --late late`,
  "aggregate":
    "aggregate payments.ndjson -k id -w 1m --count --sum amount --mean amount --distinct amount -d 0",
  "process": `connect ${BOTH} --process module.js -d 1s --late late`,
  "journal": "interval-join orders.ndjson - -k id --within 2s --how full -d 1s --late late",
};

const SINCE_VERSION_2 = {
  "unmatched": `interval-join ${BOTH},amount --within 2s --how unmatched -d 1s --late late`,
  "arrival": `interval-join ${BOTH} --within 2s --how full --order arrival -d 30s`,
  "best-match": `reconcile ${BOTH} --within 2s --compare amount --match best --loose -d 1s --late late`,
  "nearest": `asof-join ${BOTH} --direction nearest -d 1s --late late`,
  "sliding":
    "aggregate payments.ndjson -k id -w 12s --slide 4s --max amount --sum amount --distinct amount -d 0 --late late",
};

export function runsOf(version) {
  return [SINCE_VERSION_1, SINCE_VERSION_2].slice(0, version).flatMap(Object.entries)
    .map(([name, command]) => ({ name, command: `${command} -o out --bad bad --checkpoint state` }));
}

const inputOf = (name) => Deno.readTextFileSync(`${FIXTURES}/inputs/${name}`);

/** What standard input gives before the checkpoint's run is stopped, and what it gives after. */
export const [PIPED_BEFORE, PIPED_AFTER] = inputOf("payments.ndjson").split(/(?<=\n)\n/);

/** A file is read in large pieces, so its empty line is blown up to give the run somewhere to stop. */
export function writeInputs(folder) {
  const gap = `\n${`${" ".repeat(9999)}\n`.repeat(300)}`;
  for (const name of ["orders.ndjson", "payments.ndjson"]) {
    Deno.writeTextFileSync(`${folder}/${name}`, inputOf(name).replace("\n\n", gap));
  }
  Deno.writeTextFileSync(`${folder}/module.js`, inputOf("module.js"));
}
