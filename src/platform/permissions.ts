// Deno's permissions. In a terminal, using one that was not granted shows a
// prompt, and the whole process waits for the answer. So we ask Deno first.

/** A permission, as `Deno.permissions` describes it. */
export interface Permission {
  readonly name: "read" | "write" | "env" | "ffi" | "import";
  readonly path?: string | undefined;
  readonly variable?: string;
  readonly host?: string;
}

interface Runtime {
  readonly permissions: { querySync(query: Permission): { state: string } };
  readonly stdin: { isTerminal(): boolean };
  readonly stderr: { isTerminal(): boolean };
}

const deno = (globalThis as { Deno?: Runtime }).Deno;

/** Saves a query for each of a build's thousands of files. */
const MAY_READ_ALL = isGranted({ name: "read" });

/** Whether `permission` can be used. On other runtimes it always can. */
export function isGranted(permission: Permission): boolean {
  return !deno || deno.permissions.querySync(permission).state === "granted";
}

/** Whether `path` can be read without a prompt. */
export function mayRead(path: string): boolean {
  return MAY_READ_ALL || isGranted({ name: "read", path });
}

/** Whether Deno would ask for a permission, and not just refuse it. */
export function canPrompt(): boolean {
  return deno !== undefined && deno.stdin.isTerminal() &&
    deno.stderr.isTerminal();
}

/** The error that Deno gives for `permission` under `--no-prompt`. */
export function refusalOf({ name, path, variable, host }: Permission): Error {
  const target = path ?? variable ?? host;
  const access = target ? `${name} access to "${target}"` : `${name} access`;
  return new Error(
    `Requires ${access}, run again with the --allow-${name} flag`,
  );
}

/** Throws unless `permission` is granted. */
export function requirePermission(permission: Permission): void {
  if (!isGranted(permission)) throw refusalOf(permission);
}

/** Whether `error`, or its cause, is Deno's for a missing permission. */
export function isPermissionError(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return error.name === "NotCapable" ||
    /^(?:NotCapable: )?Requires \w+ access/.test(error.message) ||
    isPermissionError(error.cause);
}
