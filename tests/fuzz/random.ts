// Seeded choices for the fuzz targets.

export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed | 0;
  }

  /** In `[0, 1)`: a counter, scrambled by the finaliser of MurmurHash3. */
  fraction(): number {
    let bits = this.#state = (this.#state + 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** From `min` to `max`, both included. */
  integer(min: number, max: number): number {
    return min + Math.floor(this.fraction() * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: ArrayLike<T>): T {
    return choices[this.integer(0, choices.length - 1)]!;
  }

  list<T>(min: number, max: number, make: () => T): T[] {
    return Array.from({ length: this.integer(min, max) }, make);
  }

  /** Inserts, replaces, drops or cuts off a few bytes. Most new bytes come from `alphabet`, which is ASCII. */
  damage(text: string, alphabet: string): Uint8Array {
    const bytes = [...new TextEncoder().encode(text)];
    for (let count = this.integer(1, 3); count > 0; count--) {
      const added = this.list(
        0,
        2,
        () => this.chance(0.9) ? this.pick(alphabet).charCodeAt(0) : this.integer(0, 255),
      );
      bytes.splice(this.integer(0, bytes.length), this.chance(0.1) ? Infinity : this.integer(0, 2), ...added);
    }
    return Uint8Array.from(bytes);
  }
}

/** One run makes a case from `random`, shows it to `note` for the report of a failure, and checks it. */
export interface Target {
  name: string;
  /** One run of it counts as this many, because it is that much slower than most. */
  cost?: number;
  run(random: Random, note: (input: unknown) => void): void | Promise<void>;
}
