// Where the benchmark keeps its files, and the programs that it needs.

export const BENCH = import.meta.dirname!;
const ROOT = Deno.realPathSync(`${BENCH}/..`);
export const WORK = `${ROOT}/.bench`;
export const PYTHON = `${WORK}/venv/bin/python`;
export const GNU_TIME = "/usr/bin/time";
export const DENO = [Deno.execPath(), "run", "-q", "--allow-read", "--allow-write", "--allow-net"];
export const WEIR = [...DENO, `${ROOT}/cli.ts`];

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

/** Installs DuckDB if it is missing, and gives its version. */
export function installDuckDb(): string {
  const showVersion = ["-c", "import duckdb; print(duckdb.__version__)"];
  if (!works(PYTHON, ...showVersion)) {
    if (!works("python3", "-c", "import ensurepip")) throw missing("Python with venv", "python3-venv");
    note(`installing DuckDB in ${WORK}/venv`);
    run("python3", "-m", "venv", "--clear", `${WORK}/venv`);
    run(PYTHON, "-m", "pip", "install", "--quiet", "duckdb");
  }
  return run(PYTHON, ...showVersion);
}

export function requireGnuTime(): void {
  if (!works(GNU_TIME, "--version")) throw missing(`GNU time as ${GNU_TIME}`, "time");
}

function missing(program: string, debianPackage: string): Error {
  return new Error(`it needs ${program}; on Debian: sudo apt-get install ${debianPackage}`);
}

export function describeMachine(): string {
  const cpus = exists("/proc/cpuinfo") ? Deno.readTextFileSync("/proc/cpuinfo") : "";
  const model = /^model name\s*: (.*)$/m.exec(cpus)?.[1] ?? Deno.build.arch;
  const memory = Math.round(Deno.systemMemoryInfo().total / 2 ** 30);
  return `${navigator.hardwareConcurrency} cores of ${model}, ${memory} GiB, Deno ${Deno.version.deno}`;
}
