// What each option may be.
import {
  BOOLEAN,
  type Check,
  checkOptions,
  FUNCTION,
  isRecord,
  listOf,
  RECORD,
  recordOf,
  STRING,
} from "./arguments.ts";
import type { DarkroomOptions } from "./options.ts";
import { TARGETS } from "./targets.ts";

const MATCHER: Check = [
  "a string, a RegExp or an array of them",
  (value) =>
    listOf(value).every((v) => typeof v === "string" || v instanceof RegExp),
];
const SWITCH: Check = [
  "a boolean or an object",
  (value) => typeof value === "boolean" || isRecord(value),
];
const MODES: readonly unknown[] = [
  "auto",
  "concat",
  "iife",
  "importmap",
  "bundle",
];
const URL_PATH: Check = [
  'a URL path such as "/static" (an origin belongs in "hosts")',
  (v) => typeof v === "string" && !/:\/\/|(^|\/)\.\.?(\/|$)/.test(v),
];

const CHECKS: Record<keyof DarkroomOptions, Check> = {
  prefix: URL_PATH,
  base: URL_PATH,
  fallback: [
    'the path of a page such as "index.html", or a boolean',
    (value) =>
      typeof value === "boolean" || typeof value === "string" && value !== "",
  ],
  hosts: [
    'a URL such as "https://cdn.example.com", or an array of them',
    (value) => listOf(value).every(isHost),
  ],
  pristine: MATCHER,
  entries: MATCHER,
  public: [
    "a path or a file: URL, or an array of them",
    (value) => listOf(value).every(isLocation),
  ],
  exclude: MATCHER,
  minify: SWITCH,
  minified: MATCHER,
  minProcessInterval: [
    "a number of milliseconds, zero or more",
    (value) => typeof value === "number" && value >= 0,
  ],
  javascript: [
    `one of ${MODES.map((mode) => `"${mode}"`).join(", ")}`,
    (value) => MODES.includes(value),
  ],
  imports: ["an object of paths or URLs", recordOf(STRING)],
  jsx: [
    'a package name such as "preact", or an object',
    (value) => typeof value === "string" || isRecord(value),
  ],
  targets: TARGETS,
  define: RECORD,
  postcss: [
    "an array of PostCSS plugins, or true for the project's config",
    (value) => typeof value === "boolean" || Array.isArray(value),
  ],
  plugins: ["an array of plugins", Array.isArray],
  islands: MATCHER,
  sprockets: BOOLEAN,
  sourceMaps: BOOLEAN,
  dev: BOOLEAN,
  headers: RECORD,
  cache: ["a path or a file: URL", isLocation],
  libraries: ["an object of functions", recordOf(FUNCTION)],
  onError: FUNCTION,
};

/** Throws a `TypeError` that names the first unknown or ill-typed option. */
export function checkDarkroomOptions(options: DarkroomOptions): void {
  checkOptions(options, CHECKS);

  const { minify, jsx, headers = {} } = options;
  if (typeof minify === "object") {
    const keys = { javascript: SWITCH, css: SWITCH, svg: SWITCH, html: SWITCH };
    checkOptions(minify, keys, "minify.");
  }
  if (typeof jsx === "object") {
    const keys = { importSource: STRING, pragma: STRING, pragmaFrag: STRING };
    checkOptions(jsx, keys, "jsx.");
  }
  checkHeaders(headers);
}

function checkHeaders(headers: NonNullable<DarkroomOptions["headers"]>): void {
  for (const [name, value] of Object.entries(headers)) {
    const problem = findHeaderProblem(name, value);
    if (problem) {
      throw new TypeError(
        `Option "headers": ${JSON.stringify(name)} ${problem}`,
      );
    }
  }
}

function findHeaderProblem(name: string, value: unknown): string | undefined {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return "is no header's name";
  if (/^(?:etag|content-(?:length|encoding|range))$/i.test(name)) {
    return "depends on the body, and cannot be set";
  }

  const isAsciiLine = typeof value === "string" && /^[ -~]*$/.test(value);
  if (value === null || isAsciiLine) return undefined;
  return "must be one line of ASCII text, or null";
}

function isLocation(value: unknown): boolean {
  return typeof value === "string" || value instanceof URL;
}

function isHost(value: unknown): boolean {
  return typeof value === "string" &&
    /^(?:https?:)?\/\/[\w.:[\]-]+(?:\/[\w./~%-]*)?$/i.test(value);
}
