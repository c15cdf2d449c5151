import { Darkroom } from "../darkroom.ts";
import { messageOf, ProcessingError } from "../errors.ts";
import { logErrors } from "../log.ts";
import {
  listen,
  programArguments,
  setExitCode,
  terminal,
} from "../platform/process.ts";
import { VERSION } from "../version.ts";
import { HELP, type Invocation, parseArguments } from "./flags.ts";
import { sizeTable, Style, withProgress } from "./report.ts";

const Exit = { failure: 1, misuse: 2 } as const;

/** Does what the program's arguments say. */
export async function main(): Promise<void> {
  const args = programArguments();
  const stdout = terminal("stdout");
  const stderr = terminal("stderr");
  if (args.includes("--help") || args.includes("-h")) return stdout.write(HELP);
  if (args.includes("--version")) return stdout.write(`${VERSION}\n`);

  let darkroom: Darkroom | undefined;
  try {
    const invocation = parseArguments(args);
    darkroom = new Darkroom(invocation.folders, invocation.options);
    if (invocation.command === "build") await build(darkroom, invocation);
    else await serve(darkroom, invocation);
  } catch (error) {
    const isMisuse = error instanceof TypeError;
    const hint = isMisuse ? "\nSee darkroom --help" : "";
    const label = stderr.style(Style.red, "error:");
    stderr.write(`${label} ${messageOf(error)}${hint}\n`);
    setExitCode(isMisuse ? Exit.misuse : Exit.failure);
    await darkroom?.close();
  }
}

async function build(
  darkroom: Darkroom,
  { out, dump }: Invocation,
): Promise<void> {
  const stdout = terminal("stdout");
  const stderr = terminal("stderr");
  await withProgress(stderr, "Building", darkroom.processOrThrow());
  const label = dump.compress ? "Compressing" : "Writing";
  await withProgress(stderr, label, darkroom.dump(out, dump));
  await darkroom.close();
  stdout.write(sizeTable(stdout, out));
}

async function serve(
  darkroom: Darkroom,
  { address, options }: Invocation,
): Promise<void> {
  const stdout = terminal("stdout");
  const stderr = terminal("stderr");
  try {
    await withProgress(stderr, "Building", darkroom.processOrThrow());
  } catch (error) {
    if (!options.dev || !isFixableByEditing(error)) throw error;
    // `processOrThrow` does not log the errors that it throws.
    logErrors(error.errors);
  }

  const port = listen(darkroom.handler, address);
  const url = rootUrl({ hostname: address.hostname, port }, options);
  stdout.write(`Serving   ${stdout.style(Style.green, url)}\n`);
  if (options.dev) {
    const overview = `${url}~darkroom/`;
    stdout.write(`Overview  ${stdout.style(Style.green, overview)}\n`);
  }
}

/** The URL that assets are served below, such as `http://127.0.0.1:8000/assets/`. */
function rootUrl(
  { hostname, port }: Invocation["address"],
  { base, prefix }: Invocation["options"],
): string {
  const host = hostname.includes(":") ? `[${hostname}]` : hostname;
  const segments = `${base ?? ""}/${prefix ?? ""}`.split("/").filter(Boolean);
  const path = segments.map((segment) => `${segment}/`).join("");
  return new URL(path, `http://${host}:${port}`).href;
}

/** Whether all errors are in assets. One at `/` is about the setup, such as a misnamed folder. */
function isFixableByEditing(error: unknown): error is ProcessingError {
  return error instanceof ProcessingError &&
    error.errors.every(({ path }) => path !== "/");
}
