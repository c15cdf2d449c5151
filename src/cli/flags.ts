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

type Flags = Readonly<Record<string, readonly [value: string, help: string]>>;

const COMMON: Flags = {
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
const OWN: Readonly<Record<Invocation["command"], Flags>> = {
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

/** The text of `--help`. */
export const HELP: string = [
  "Usage:\n  darkroom serve DIR… [flags]\n  darkroom build DIR… --out OUT [flags]\n",
  ...Object.entries({
    "Flags": COMMON,
    "For serve": OWN.serve,
    "For build": OWN.build,
  })
    .map(([title, flags]) =>
      `${title}:\n` + Object.entries(flags)
        .map(([name, [value, help]]) =>
          `  ${`--${name} ${value}`.padEnd(20)} ${help}\n`
        ).join("")
    ),
  "  --help, --version\n",
].join("\n");

/** Reads `args`, or throws a `TypeError` that says what is wrong with them. */
export function parseArguments(
  [command, ...args]: readonly string[],
): Invocation {
  if (command !== "serve" && command !== "build") {
    const problem = command ? `Unknown command "${command}"` : "No command";
    throw new TypeError(`${problem}: use "serve" or "build"`);
  }
  const { folders, given } = readFlags(args, { ...COMMON, ...OWN[command] });
  const text = (name: string) => given.get(name)?.at(-1);
  const flag = (name: string) =>
    given.has(name) ? text(name) === "true" : undefined;
  function number(name: string, most: number): number | undefined {
    const value = text(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) <= most) return Number(value);
    throw new TypeError(
      `--${name} needs a whole number up to ${most}, not "${value}"`,
    );
  }

  const out = text("out") ?? "";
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
    options: {
      entries: given.get("entry"),
      exclude: given.get("exclude"),
      public: given.get("public"),
      prefix: text("prefix"),
      base: text("base"),
      fallback: text("fallback") === "false" ? false : text("fallback") ?? true,
      javascript: text("javascript") as DarkroomOptions["javascript"],
      jsx: text("jsx"),
      postcss: flag("postcss"),
      sprockets: flag("sprockets"),
      islands: given.get("islands"),
      minify: flag("minify"),
      sourceMaps: flag("source-maps"),
      targets: given.get("target")?.flatMap((each) => each.split(",")),
      define: Object.fromEntries(given.get("define")?.map(readConstant) ?? []),
      cache: text("cache"),
      dev: flag("dev") ?? command === "serve",
    },
    dump: {
      clear: flag("clear"),
      compress: flag("compress"),
      keep: number("keep", 9999),
    },
    address: {
      hostname: text("hostname") ?? "127.0.0.1",
      port: number("port", 65535) ?? 8000,
    },
  };
}

function readFlags(
  args: readonly string[],
  flags: Flags,
): { folders: string[]; given: Map<string, string[]> } {
  const folders: string[] = [];
  const given = new Map<string, string[]>();
  const known = new Map(Object.entries(flags));
  for (let index = 0; index < args.length; index++) {
    const [arg, no, name = "", inline] =
      /^-+(no-)?([^=]*)(?:=(.*))?$/s.exec(args[index]!) ?? [];
    if (arg === undefined) {
      folders.push(args[index]!);
      continue;
    }
    const placeholder = no && name === "fallback" ? "" : known.get(name)?.[0];
    if (placeholder === undefined || placeholder && no) {
      const match = nearest(name, known.keys());
      throw new TypeError(
        `Unknown flag "${arg}"${match ? `: did you mean --${match}?` : ""}`,
      );
    }
    if (!placeholder && inline !== undefined) {
      throw new TypeError(`--${name} takes no value`);
    }
    const value = placeholder ? inline ?? args[++index] : String(!no);
    if (value === undefined || inline === undefined && value.startsWith("--")) {
      throw new TypeError(`--${name} needs a value: --${name} ${placeholder}`);
    }
    given.set(name, [...given.get(name) ?? [], value]);
  }
  return { folders, given };
}

function readConstant(definition: string): string[] {
  const parts = /^([^=]+)=(.+)$/s.exec(definition)?.slice(1);
  if (parts) return parts;
  throw new TypeError(`--define needs NAME=CODE, not "${definition}"`);
}
