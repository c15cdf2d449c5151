// Reads the command line into a command and Darkroom's options.
import type { DumpOptions } from "../dump/dump.ts";
import type { DarkroomOptions } from "../options.ts";
import { nearest } from "../text/nearest.ts";

/** What the command line asks for. */
export interface Invocation {
  readonly command: "serve" | "build";
  readonly folders: readonly string[];
  readonly options: DarkroomOptions;
  readonly out: string;
  readonly dump: DumpOptions;
  readonly address: { readonly hostname: string; readonly port: number };
}

/** By name: the placeholder for its value, which is empty for a switch, and its help. */
type Flags = Readonly<
  Record<string, readonly [placeholder: string, help: string]>
>;

const COMMON_FLAGS: Flags = {
  "entry": [
    "PATH",
    "Publish only this, with what it refers to; a glob, repeatable",
  ],
  "exclude": ["PATH", "Never an asset; a glob, repeatable"],
  "public": ["DIR", "Serve its files as they are; repeatable"],
  "prefix": ["PATH", "Put this before every URL"],
  "base": ["PATH", "The path that the site is mounted at, or a proxy strips"],
  "fallback": [
    "PAGE",
    "Answer unknown pages with this (default: a lone index.html); or --no-fallback",
  ],
  "javascript": ["MODE", "Force one: concat, iife, importmap or bundle"],
  "jsx": ["PACKAGE", "The JSX library (default: the config's, or react)"],
  "postcss": ["", "Run the plugins of postcss.config.js"],
  "islands": [
    "PATH",
    "The components that templates render; a glob, repeatable",
  ],
  "sprockets": ["", "Follow Sprockets' directives and Sass helpers"],
  "minify": ["", "Minify scripts and stylesheets"],
  "source-maps": ["", "Make source maps"],
  "target": ["BROWSER", "The oldest to support, such as safari15; repeatable"],
  "define": ["NAME=CODE", "Substitute a constant; repeatable"],
  "cache": ["DIR", "Keep the results of slow steps here"],
};
const COMMAND_FLAGS: Readonly<Record<Invocation["command"], Flags>> = {
  serve: {
    "port": ["NUMBER", "Default: 8000"],
    "hostname": ["NAME", "Default: 127.0.0.1"],
    "dev": [
      "",
      "Watch and reload (the default); --no-dev serves as in production",
    ],
  },
  build: {
    "out": ["OUT", "The folder to write"],
    "compress": ["", "Write .br and .gz files, and deltas"],
    "keep": ["NUMBER", "How many releases stay (default: all)"],
    "clear": ["", "Delete all else in OUT"],
  },
};

/** Matches `--name`, `--name=value` and `--no-name`. */
const FLAG = /^-+(no-)?([^=]*)(?:=(.*))?$/s;
const CONSTANT = /^([^=]+)=(.+)$/s;

/** The text of `--help`. */
export const HELP: string = [
  "Usage:\n  darkroom serve DIR… [flags]\n  darkroom build DIR… --out OUT [flags]\n",
  helpSection("Flags", COMMON_FLAGS),
  helpSection("For serve", COMMAND_FLAGS.serve),
  helpSection("For build", COMMAND_FLAGS.build),
  "  --help, --version\n",
].join("\n");

function helpSection(title: string, flags: Flags): string {
  const lines = Object.entries(flags).map(([name, [placeholder, help]]) => {
    const usage = `--${name} ${placeholder}`;
    return `  ${usage.padEnd(20)} ${help}\n`;
  });
  return `${title}:\n${lines.join("")}`;
}

/** The values of the flags on a command line. A switch has "true" or "false". */
class FlagValues {
  readonly #byName = new Map<string, string[]>();

  add(name: string, value: string): void {
    this.#byName.set(name, [...this.list(name) ?? [], value]);
  }

  list(name: string): string[] | undefined {
    return this.#byName.get(name);
  }

  /** If the flag is repeated, the last value wins. */
  text(name: string): string | undefined {
    return this.list(name)?.at(-1);
  }

  boolean(name: string): boolean | undefined {
    const value = this.text(name);
    return value === undefined ? undefined : value === "true";
  }

  number(name: string, most: number): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) <= most) return Number(value);
    throw new TypeError(
      `--${name} needs a whole number up to ${most}, not "${value}"`,
    );
  }
}

/** Reads `args`, or throws a `TypeError` that says what is wrong with them. */
export function parseArguments(
  [command, ...args]: readonly string[],
): Invocation {
  if (command !== "serve" && command !== "build") {
    const problem = command ? `Unknown command "${command}"` : "No command";
    throw new TypeError(`${problem}: use "serve" or "build"`);
  }

  const flags = { ...COMMON_FLAGS, ...COMMAND_FLAGS[command] };
  const { folders, values } = readFlags(args, flags);
  const out = values.text("out") ?? "";
  if (folders.length === 0) {
    throw new TypeError(`Name the folder to ${command}`);
  }
  if (command === "build" && !out) {
    throw new TypeError("Name the folder to write, with --out");
  }

  return {
    command,
    folders,
    out,
    options: optionsOf(values, command),
    dump: {
      clear: values.boolean("clear"),
      compress: values.boolean("compress"),
      keep: values.number("keep", 9999),
    },
    address: {
      hostname: values.text("hostname") ?? "127.0.0.1",
      port: values.number("port", 65535) ?? 8000,
    },
  };
}

function optionsOf(
  values: FlagValues,
  command: Invocation["command"],
): DarkroomOptions {
  const fallback = values.text("fallback") ?? true;
  return {
    entries: values.list("entry"),
    exclude: values.list("exclude"),
    public: values.list("public"),
    prefix: values.text("prefix"),
    base: values.text("base"),
    fallback: fallback === "false" ? false : fallback,
    javascript: values.text("javascript") as DarkroomOptions["javascript"],
    jsx: values.text("jsx"),
    postcss: values.boolean("postcss"),
    sprockets: values.boolean("sprockets"),
    islands: values.list("islands"),
    minify: values.boolean("minify"),
    sourceMaps: values.boolean("source-maps"),
    targets: values.list("target")?.flatMap((list) => list.split(",")),
    define: Object.fromEntries(values.list("define")?.map(readConstant) ?? []),
    cache: values.text("cache"),
    dev: values.boolean("dev") ?? command === "serve",
  };
}

function readFlags(
  args: readonly string[],
  flags: Flags,
): { folders: string[]; values: FlagValues } {
  const folders: string[] = [];
  const values = new FlagValues();
  const known = new Map(Object.entries(flags));

  const remaining = [...args];
  while (remaining.length > 0) {
    const arg = remaining.shift()!;
    const match = FLAG.exec(arg);
    if (!match) {
      folders.push(arg);
      continue;
    }

    const [, no, name = "", inline] = match;
    const isNegated = no !== undefined;
    const placeholder = known.get(name)?.[0];
    // `--fallback` takes a value, but `--no-fallback` is a switch.
    const isSwitch = placeholder === "" || (isNegated && name === "fallback");
    if (isSwitch) {
      if (inline !== undefined) throw new TypeError(`--${name} takes no value`);
      values.add(name, String(!isNegated));
      continue;
    }

    if (placeholder === undefined || isNegated) {
      const meant = nearest(name, known.keys());
      const hint = meant ? `: did you mean --${meant}?` : "";
      throw new TypeError(`Unknown flag "${arg}"${hint}`);
    }
    const value = inline ?? remaining.shift();
    const isNextFlag = inline === undefined && value?.startsWith("--");
    if (value === undefined || isNextFlag) {
      throw new TypeError(`--${name} needs a value: --${name} ${placeholder}`);
    }
    values.add(name, value);
  }
  return { folders, values };
}

/** Splits `NAME=CODE`. */
function readConstant(definition: string): string[] {
  const match = CONSTANT.exec(definition);
  if (match) return match.slice(1);
  throw new TypeError(`--define needs NAME=CODE, not "${definition}"`);
}
