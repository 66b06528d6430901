// What bin/weir has found out about the process. Without that launcher, nothing is known.

const VARIABLE = "WEIR_LAUNCHER";

/** `no-file-N`: that descriptor is not a regular file. */
type Fact = "heeds-hang-up" | `no-file-${0 | 1 | 2}`;

const mayAsk = Deno.permissions.querySync({ name: "env", variable: VARIABLE }).state === "granted";
const facts = mayAsk ? Deno.env.get(VARIABLE)?.split(" ") : undefined;

export function launcherSays(fact: Fact): boolean | undefined {
  return facts?.includes(fact);
}

/** The device and inode of the regular file that a descriptor leads to. */
export function fileOfDescriptor(fd: 0 | 1 | 2): { dev: number; ino: number } | undefined {
  const name = `file-${fd}=`;
  const [dev, ino] = facts?.find((fact) => fact.startsWith(name))?.slice(name.length).split(":") ?? [];
  return ino === undefined ? undefined : { dev: Number(dev), ino: Number(ino) };
}
