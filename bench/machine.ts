// Where the benchmark keeps its files, and the programs that it needs.

export const BENCH = import.meta.dirname!;
export const ROOT = Deno.realPathSync(`${BENCH}/..`);
export const WORK = `${ROOT}/.bench`;
export const PYTHON = `${WORK}/venv/bin/python`;
export const DENO = [Deno.execPath(), "run", "-q", "--allow-read", "--allow-write", "--allow-net"];
export const WEIR = [...DENO, `${ROOT}/cli.ts`];

/** Programs, and the Debian packages that have them. */
const DEBIAN_PACKAGES = { "/usr/bin/time": "time", jq: "jq", mlr: "miller", python3: "python3-venv" };

/** Progress goes to stderr, so that stdout is the report alone. */
export function note(message: string): void {
  console.error(message);
}

export function exists(path: string): boolean {
  try {
    Deno.statSync(path);
    return true;
  } catch (thrown) {
    if (thrown instanceof Deno.errors.NotFound) return false;
    throw thrown;
  }
}

/** The program's output. Throws if it fails. */
export function run(program: string, ...args: string[]): string {
  const { success, stdout, stderr } = new Deno.Command(program, { args, stdin: "null" }).outputSync();
  const decoder = new TextDecoder();
  if (!success) throw new Error(`${[program, ...args].join(" ")} failed:\n${decoder.decode(stderr)}`);
  return decoder.decode(stdout).trim();
}

function works(program: string, ...args: string[]): boolean {
  try {
    run(program, ...args);
    return true;
  } catch {
    return false;
  }
}

/** Installs what is missing, and gives the peers' versions. */
export function installPeers(): string[] {
  const missing = Object.entries(DEBIAN_PACKAGES).filter(([program]) => !works(program, "--version"))
    .map(([, name]) => name);
  if (missing.length > 0) installFromDebian(missing);
  const showVersions = "import duckdb, polars; print(duckdb.__version__, polars.__version__)";
  if (!works(PYTHON, "-c", showVersions)) {
    note(`installing DuckDB and Polars in ${WORK}/venv`);
    if (!works("python3", "-c", "import ensurepip")) installFromDebian([DEBIAN_PACKAGES.python3]);
    run("python3", "-m", "venv", "--clear", `${WORK}/venv`);
    run(PYTHON, "-m", "pip", "install", "--quiet", "duckdb", "polars");
  }
  const [duckdb, polars] = run(PYTHON, "-c", showVersions).split(" ");
  return [`DuckDB ${duckdb}`, `Polars ${polars}`, run("jq", "--version"), run("mlr", "--version")];
}

function installFromDebian(packages: string[]): void {
  if (Deno.uid() !== 0 || !works("apt-get", "--version")) {
    throw new Error(
      `the benchmark needs more programs; on Debian: sudo apt-get install ${packages.join(" ")}`,
    );
  }
  note(`installing ${packages.join(", ")}`);
  run("apt-get", "update");
  run("apt-get", "install", "--yes", ...packages);
}

export function describeMachine(): string {
  const cpus = exists("/proc/cpuinfo") ? Deno.readTextFileSync("/proc/cpuinfo") : "";
  const model = /^model name\s*: (.*)$/m.exec(cpus)?.[1] ?? Deno.build.arch;
  const memory = Math.round(Deno.systemMemoryInfo().total / 2 ** 30);
  return `${navigator.hardwareConcurrency} cores of ${model}, ${memory} GiB, Deno ${Deno.version.deno}`;
}
