// Kills a run again and again at random points, until it gets to its end.

import assert from "node:assert/strict";

const KILLS = 3;

/**
 * Calls `attempt` for as long as fewer than a few kills have hit a run, as a quick run may end first. It is given
 * a function that runs a command to its end, with its checkpoints in the given folder.
 */
export async function withKills(workspace, random, attempt) {
  let kills = 0;
  while (kills < KILLS) {
    await attempt(async (command, folder) => {
      const checkpoints = `${folder}/checkpoints`;
      Deno.mkdirSync(checkpoints);
      for (let mayKill = 2 * KILLS;; mayKill--) {
        const settings = `--checkpoint-every 1ms --memory ${random.pick(["1GB", "1GB", "300KB"])}`;
        const changes = mayKill > 0 ? random.integer(1, 30) : Infinity;
        const script = `${command} --checkpoint ${checkpoints} --spill-dir ${folder}/spill ${settings}`;
        const { code, err } = await killAfter(workspace, script, checkpoints, changes);
        if (code !== 137) return assert.equal(code, 0, err);
        assert.doesNotMatch(err, /damaged/);
        kills++;
      }
    });
  }
}

/** Most changes to the folder are steps in the writing of a checkpoint, so that is where most kills fall. */
async function killAfter({ start }, script, folder, changes) {
  const watcher = Deno.watchFs(folder);
  const weir = start(script);
  const ended = weir.exited().finally(() => watcher.close());
  for await (const { kind } of watcher) {
    if (kind !== "access" && --changes === 0) weir.signal("SIGKILL");
  }
  return ended;
}
