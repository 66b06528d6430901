// Ends the process with one line on a Deno that is too old. It is imported first, as other modules would crash there.

const NEEDED = [2, 9] as const;

const [major = 0, minor = 0] = Deno.version.deno.split(".").map(Number);
if (major < NEEDED[0] || (major === NEEDED[0] && minor < NEEDED[1])) {
  console.error(
    `weir: it needs Deno ${NEEDED.join(".")} or later, and this is ${Deno.version.deno}; ` +
      "run deno upgrade, or install weir with npm, which brings its own",
  );
  Deno.exit(1);
}
