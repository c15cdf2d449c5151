// What the command line needs of its process and its runtime.
import process from "node:process";

/** Where a program prints. */
export interface Terminal {
  /** Whether it is a screen, and not a file or a pipe. */
  readonly isInteractive: boolean;
  write(text: string): void;
  /** `text` in an ANSI style, if this output may have colour. */
  style(code: number, text: string): string;
}

type Handler = (request: Request) => Response | Promise<Response>;

/** The arguments after the program's name. */
export function programArguments(): string[] {
  return process.argv.slice(2);
}

/** Sets the exit code, without ending the process. */
export function setExitCode(code: number): void {
  process.exitCode = code;
}

/** Standard output or standard error. */
export function terminal(name: "stdout" | "stderr"): Terminal {
  const stream = process[name];
  const isInteractive = stream.isTTY === true;
  const hasColour = isInteractive && !process.env.NO_COLOR;
  return {
    isInteractive,
    write: (text) => void stream.write(text),
    style: (code, text) => hasColour ? `\x1b[${code}m${text}\x1b[0m` : text,
  };
}

/** Starts the runtime's own HTTP server, and returns its port. */
export function listen(
  handler: Handler,
  address: { hostname: string; port: number },
): number {
  const { Bun, Deno } = globalThis as unknown as {
    Bun?: { serve(options: object): { port: number } };
    Deno: {
      serve(options: object, handler: Handler): { addr: { port: number } };
    };
  };
  return Bun
    ? Bun.serve({ ...address, fetch: handler }).port
    : Deno.serve({ ...address, onListen() {} }, handler).addr.port;
}
