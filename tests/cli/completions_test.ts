import assert from "node:assert/strict";
import { completionsFor } from "../../lib/cli/completions.ts";

// Each loads the file `script` and prints what the shell offers for the line in $LINE.
const DRIVERS = {
  bash: [
    "--norc",
    "-c",
    `source ./script
    read -ra COMP_WORDS <<< "\${LINE/=/ = }"
    [[ $LINE == *' ' ]] && COMP_WORDS+=('')
    COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))
    _weir
    printf '%s\\n' "\${COMPREPLY[@]}"`,
  ],
  // Zsh completes only in its line editor, so a second zsh on a pseudo-terminal is typed at.
  zsh: [
    "-f",
    "-c",
    `zmodload zsh/zpty
    zpty inner zsh -f -i
    zpty -w inner 'autoload compinit; compinit -u -D; source ./script; weir() { print -r -- $@[-1] > offered; exit }; echo RE""ADY'
    zpty -r inner seen '*READY*'
    zpty -w inner "$LINE"$'\\t'
    while zpty -r inner seen; do :; done
    cat offered`,
  ],
  fish: ["--no-config", "-c", "source ./script; complete --do-complete $LINE"],
};

const OFFERS = {
  "weir interv": "interval-join",
  "weir join a --left-out": "--left-out-of-orderness",
  "weir asof-join --how l": "left",
  "weir join --how=un": "unmatched",
  "weir completions z": "zsh",
};

function isInstalled(shell) {
  try {
    return new Deno.Command(shell, { args: ["--version"] }).outputSync().success;
  } catch {
    return false;
  }
}

for (const [shell, args] of Object.entries(DRIVERS)) {
  Deno.test(`${shell} completes commands, flags and choices`, { ignore: !isInstalled(shell) }, async () => {
    const cwd = await Deno.makeTempDir();
    try {
      await Deno.writeTextFile(`${cwd}/script`, completionsFor(shell));
      for (const [LINE, expected] of Object.entries(OFFERS)) {
        const env = { LINE, HOME: cwd, TERM: "dumb" };
        const output = await new Deno.Command(shell, { args, cwd, env }).output();
        const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) =>
          new TextDecoder().decode(bytes)
        );
        // Shells differ in whether an offer has its flag before it, or an equals sign or a description after.
        const offers = stdout.trim().split("\n").map((line) =>
          line.replace(/=?(\t.*)?$/, "").replace(/.*=/, "")
        );
        assert.deepEqual({ offers, stderr }, { offers: [expected], stderr: "" }, LINE);
      }
    } finally {
      await Deno.remove(cwd, { recursive: true });
    }
  });
}
