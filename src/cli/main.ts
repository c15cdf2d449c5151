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
  const [stdout, stderr] = [terminal("stdout"), terminal("stderr")];
  if (args.includes("--help") || args.includes("-h")) return stdout.write(HELP);
  if (args.includes("--version")) return stdout.write(`${VERSION}\n`);
  let darkroom: Darkroom | undefined;
  try {
    const invocation = parseArguments(args);
    darkroom = new Darkroom(invocation.folders, invocation.options);
    await (invocation.command === "build" ? build : serve)(
      darkroom,
      invocation,
    );
  } catch (error) {
    const isMisuse = error instanceof TypeError;
    const hint = isMisuse ? "\nSee darkroom --help" : "";
    stderr.write(
      `${stderr.style(Style.red, "error:")} ${messageOf(error)}${hint}\n`,
    );
    setExitCode(isMisuse ? Exit.misuse : Exit.failure);
    await darkroom?.close();
  }
}

async function build(
  darkroom: Darkroom,
  { out, dump }: Invocation,
): Promise<void> {
  const [stdout, stderr] = [terminal("stdout"), terminal("stderr")];
  await withProgress(stderr, "Building", darkroom.processOrThrow());
  await withProgress(
    stderr,
    dump.compress ? "Compressing" : "Writing",
    darkroom.dump(out, dump),
  );
  await darkroom.close();
  stdout.write(sizeTable(stdout, out));
}

async function serve(
  darkroom: Darkroom,
  { address, options }: Invocation,
): Promise<void> {
  const stdout = terminal("stdout");
  await withProgress(terminal("stderr"), "Building", darkroom.processOrThrow())
    .catch((error) => {
      if (!options.dev || !canBeEdited(error)) throw error;
      // Having been thrown, these were not logged.
      logErrors(error.errors);
    });

  const { hostname } = address;
  const host = hostname.includes(":") ? `[${hostname}]` : hostname;
  const steps = `${options.base ?? ""}/${options.prefix ?? ""}`.split("/");
  const { href } = new URL(
    steps.filter(Boolean).map((step) => `${step}/`).join(""),
    `http://${host}:${listen(darkroom.handler, address)}`,
  );
  stdout.write(`Serving   ${stdout.style(Style.green, href)}\n`);
  if (options.dev) {
    stdout.write(
      `Overview  ${stdout.style(Style.green, `${href}~darkroom/`)}\n`,
    );
  }
}

/** An edit mends an asset, but hardly a folder that was misnamed. */
function canBeEdited(error: unknown): error is ProcessingError {
  return error instanceof ProcessingError &&
    error.errors.every(({ path }) => path !== "/");
}
