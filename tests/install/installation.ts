// A user's machine: a clone of the working tree, and a prefix and a Deno cache of its own.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../docs/pages.ts";
import { exists, Shell } from "../docs/shell.ts";

export class Installation extends Shell {
  readonly clone = join(this.home, "clone");
  readonly prefix = join(this.home, "prefix");
  readonly cache = join(this.home, "cache");

  static async prepare(): Promise<Installation> {
    const machine = new Installation();
    await machine.copyWorkingTree();
    Object.assign(machine.env, {
      PATH: `${machine.prefix}/bin:${machine.env.PATH}`,
      npm_config_prefix: machine.prefix,
      WEIR: machine.clone,
      DENO_INSTALL_ROOT: machine.prefix,
      DENO_DIR: machine.cache,
    });
    return machine;
  }

  /** Gives the script's output. */
  async succeed(script: string, cwd = this.cwd): Promise<string> {
    const { code, stdout, stderr } = await this.run(`set -e -o pipefail\n${script}`, cwd);
    assert.equal(code, 0, `${script}\n${stdout}${stderr}`);
    return stdout;
  }

  /** Sends every download from here on to a proxy that hangs up. */
  goOffline(): Disposable {
    const proxy = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    (async () => {
      for await (const connection of proxy) connection.close();
    })();
    for (const name of ["http_proxy", "https_proxy", "no_proxy"]) {
      const value = name === "no_proxy" ? "" : `http://127.0.0.1:${proxy.addr.port}`;
      this.env[name] = this.env[name.toUpperCase()] = value;
    }
    return proxy;
  }

  /** Makes these programs fail, to show that nothing relies on them. */
  disable(...programs: string[]): void {
    for (const program of programs) {
      const path = join(this.bin, program);
      if (exists(path)) Deno.removeSync(path);
      Deno.writeTextFileSync(path, "#!/bin/sh\nexit 99\n", { mode: 0o755 });
    }
  }

  private async copyWorkingTree(): Promise<void> {
    const listed = await this.succeed("git ls-files -z --cached --others --exclude-standard", ROOT);
    for (const path of listed.split("\0").filter((path) => path !== "" && exists(join(ROOT, path)))) {
      cpSync(join(ROOT, path), join(this.clone, path));
    }
    await this.succeed(
      "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm Snapshot",
      this.clone,
    );
  }
}
