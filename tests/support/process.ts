// A child process whose output a test can wait for.

import { bytes } from "../io/support.ts";
import { linesOf, ndjson } from "./lines.ts";

/** All that a stream has given so far. Nothing is read until a test asks. */
export class Transcript {
  text = "";
  #reader;

  constructor(stream) {
    this.#reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  }

  /** Waits for a string or a pattern, and gives the match. */
  async until(wanted) {
    const find = () => typeof wanted === "string" ? this.text.includes(wanted) : wanted.exec(this.text);
    while (!find()) {
      if (!await this.#readMore()) {
        throw new Error(`it ended without ${wanted} after:\n${this.text.slice(-2000)}`);
      }
    }
    return find();
  }

  async untilLength(length) {
    while (this.text.length < length && await this.#readMore());
  }

  /** The whole lines so far that are not watermarks, parsed. */
  get results() {
    return linesOf(this.text).map((line) => JSON.parse(line)).filter((value) =>
      value?.$watermark === undefined
    );
  }

  async whole() {
    while (await this.#readMore());
    return this.text;
  }

  async #readMore() {
    const { value = "", done } = await this.#reader.read();
    this.text += value;
    return !done;
  }
}

export class Process {
  #child;
  #stdin;

  constructor(command, options) {
    this.#child = new Deno.Command(command, { ...options, stdin: "piped", stdout: "piped", stderr: "piped" })
      .spawn();
    this.#stdin = this.#child.stdin.getWriter();
    this.status = this.#child.status;
    this.pid = this.#child.pid;
    this.out = new Transcript(this.#child.stdout);
    this.err = new Transcript(this.#child.stderr);
  }

  /** Settles once the pipe has taken all of it. */
  write(text) {
    return this.#stdin.write(bytes(text));
  }

  send(...records) {
    return this.write(ndjson(...records));
  }

  /** Under `--emit-watermarks`: waits for this one, which follows all that it made final, and gives the results. */
  async resultsAt(watermark) {
    await this.out.until(ndjson({ $watermark: watermark }));
    return this.out.results;
  }

  /** Closes standard input, after `text`. A process that has stopped reading is left to say why. */
  async finish(text = "") {
    const writing = this.write(text).then(() => this.#stdin.close()).catch(() => {});
    return (await Promise.all([this.exited(), writing]))[0];
  }

  async exited() {
    const [{ code }, out, err] = await Promise.all([this.status, this.out.whole(), this.err.whole()]);
    return { code, out, err };
  }

  /** Does nothing to a process that has ended. */
  signal(name) {
    try {
      this.#child.kill(name);
    } catch (thrown) {
      if (!(thrown instanceof TypeError || thrown instanceof Deno.errors.NotFound)) throw thrown;
    }
  }

  stop(signal) {
    this.signal(signal);
    return this.exited();
  }
}
