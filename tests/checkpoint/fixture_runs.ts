// The runs whose checkpoints are kept as fixtures. Once a version is released, neither they nor their inputs may
// change. Each input has one empty line. A run is stopped before that, when it reports a bad record.

export const FIXTURES = `${import.meta.dirname}/fixtures`;

const BOTH = "orders.ndjson payments.ndjson -k id";
/** A command, and after `<` the input that comes through stdin or a listener, or is followed. */
const SINCE_VERSION_1 = {
  "interval-join": `interval-join ${BOTH} --within 2s --how full -d 1s --late late`,
  "window-join": `join ${BOTH} -w 4s --slide 2s --how left`,
  "session-cogroup": `cogroup ${BOTH} --session 3s -d 1s --late late`,
  "reconcile": `reconcile ${BOTH} --between 0..2s --compare amount -d 1s --late late`,
  "aggregate":
    "aggregate payments.ndjson -k id -w 1m --count --sum amount --mean amount --distinct amount -d 0",
  "process": `connect ${BOTH} --process module.js -d 1s --late late`,
  "journal": "interval-join orders.ndjson - -k id --within 2s --how full -d 1s --late late < payments.ndjson",
};

const STATEMENTS = "ledger.csv bank.csv -t date --within 3d --right-skip-footer 1";
const SINCE_VERSION_2 = {
  "unmatched": `interval-join ${BOTH},amount --within 2s --how unmatched -d 1s --late late`,
  "arrival": `interval-join ${BOTH} --within 2s --how full --order arrival -d 30s`,
  "best-match": `reconcile ${BOTH} --within 2s --compare amount --match best --loose -d 1s --late late`,
  "nearest": `asof-join ${BOTH} --direction nearest -d 1s --late late`,
  "sliding":
    "aggregate payments.ndjson -k id -w 12s --slide 4s --max amount --sum amount --distinct amount -d 0 --late late",
  "overlapping": `cogroup ${BOTH} -w 9s --slide 1s -d 0 --late late`,
  "no-window": `join ${BOTH} --how full`,
  "session-aggregate": "aggregate payments.ndjson -k id --session 3s --min amount -d 0 --late late",
  "calendar": "aggregate -t date -w 1mo --tz Europe/Berlin --sum amount --skip-footer 1 -d 1d < bank.csv",
  "many-distinct": "aggregate -t ts -w 1s --distinct id --format csv < visitors.csv",
  "compare-all": `reconcile ${STATEMENTS} -k ref --compare-all --loose -d 0 --report report.html`,
  "keyless": `reconcile ${STATEMENTS} --compare amount --tolerance 0.02 -d 0`,
  "one-input": "process payments.ndjson -k id -t ts --module counter.js --side times=times -d 1s --late late",
  "preload": "connect payments.ndjson orders.ndjson -k id --process lookup.js --preload",
  "prepared":
    "union payments.ndjson --filter it.ts>1500 --set half=dec(it.ts).times(0.5) -t ts -d 1s --late late",
  "multiline": "union -t ts --year 2024 --format syslog --multiline -d 1s < system.log",
  "zeek": "union -t ts -d 1s < zeek.log",
  "records": "union -t ts --records data < wrapped.txt",
  "csv-output": `interval-join ${BOTH} --within 2s --how full -d 1s --late late --output-format csv`,
  "xlsx-output": "union --output-format xlsx < payments.ndjson",
  "split-by": "split --by id --to {}.tsv --filter it.ts!=2100 < payments.ndjson",
  "listener": "union listen://:0 --names in -t ts -d 1s --late late < payments.ndjson",
  "followed": "union followed --follow < payments.ndjson",
  "finished": `reconcile ${BOTH} --compare amount --stats stats`,
};

const SINCE_VERSION_3 = {
  "top": "top payments.ndjson -k id -w 1m --by amount --limit 2 -d 0",
  "percentile":
    "aggregate payments.ndjson -k id -w 12s --slide 4s --percentile 50,99:amount -d 0 --late late",
  "lookup": "join - orders.ndjson -k id --preload --how left < payments.ndjson",
  "parts": "aggregate orders.ndjson payments.ndjson -k id -w 1m --count -d 1s --late late",
  "passes":
    "reconcile ledger.csv bank.csv -t date --right-skip-footer 1 --compare amount -d 0 -k ref --within 1d " +
    "--then --within 3cd --similar payee --unique --then --within 5bd --many right",
};

const inputOf = (name) => Deno.readTextFileSync(`${FIXTURES}/inputs/${name}`);

/** `before` and `after` are what a live input gives before the run is stopped, and once it is resumed. */
export function runsOf(version) {
  const lists = [SINCE_VERSION_1, SINCE_VERSION_2, SINCE_VERSION_3];
  return lists.slice(0, version).flatMap(Object.entries).map(([name, line]) => {
    const [command, live] = line.split(" < ");
    const [before = "", after = ""] = live ? inputOf(live).split(/(?<=\n)\n/) : [];
    return { name, words: `${command} -o out --bad bad --checkpoint state`.split(" "), before, after };
  });
}

/**
 * Writes the files that `words` name, and gives their names. A file is read in large pieces, so its empty line
 * is blown up to give the run somewhere to stop.
 */
export function writeInputs(folder, words) {
  const gap = `\n${`${" ".repeat(9999)}\n`.repeat(300)}`;
  const names = Array.from(Deno.readDirSync(`${FIXTURES}/inputs`), ({ name }) => name)
    .filter((name) => words.includes(name));
  for (const name of names) {
    const text = inputOf(name);
    Deno.writeTextFileSync(`${folder}/${name}`, name.endsWith(".js") ? text : text.replace("\n\n", gap));
  }
  return names;
}
