// What a delegate may hold.
import {
  type Check,
  checkOptions,
  FUNCTION,
  RECORD,
  recordOf,
  STRING,
} from "../../arguments.ts";
import type { Delegate, Step } from "../interface/mod.ts";

const CONTENT_TYPE: Check = [
  'a media type such as "text/plain"',
  (v) => typeof v === "string" && /^[\w.+-]+\/[\w.+-]+(;[\w =;.+-]+)?$/.test(v),
];

const PATTERN: Check = ["a RegExp", (value) => value instanceof RegExp];

const DELEGATE: Record<keyof Delegate, Check> = {
  extends: RECORD,
  contentType: CONTENT_TYPE,
  extension: [
    'an extension such as ".js"',
    (value) => typeof value === "string" && /^(?:-\w+)?\.\w+$/.test(value),
  ],
  partial: PATTERN,
  provides: ["an object of functions", recordOf(FUNCTION)],
  charset: FUNCTION,
  import: RECORD,
  reference: RECORD,
  parse: RECORD,
  scan: FUNCTION,
  compile: RECORD,
  transforms: ["an array of steps", Array.isArray],
  section: RECORD,
  plan: FUNCTION,
  link: FUNCTION,
  finalize: RECORD,
  lower: RECORD,
  minify: RECORD,
  mapComment: FUNCTION,
};

const RULE = { pattern: PATTERN, handler: FUNCTION };

const STEP_NAMES = [
  "compile",
  "section",
  "finalize",
  "lower",
  "minify",
] as const;
const STEP = {
  library: STRING,
  version: STRING,
  when: FUNCTION,
  handler: FUNCTION,
};

/** Throws a `TypeError` that names the first unknown or ill-typed member. */
export function checkDelegate(delegate: Delegate<unknown>): void {
  checkOptions(delegate, DELEGATE, "delegate.");
  checkRule(delegate.import, "import", "path");
  checkRule(delegate.reference, "reference", "quoted");
  for (const [name, rule] of Object.entries(delegate.parse ?? {})) {
    checkRule(rule, `parse.${name}`);
  }
  for (const name of STEP_NAMES) checkStep(delegate[name], name);
  for (const step of delegate.transforms ?? []) checkStep(step, "transforms");
}

function checkStep(step: Step<unknown> | undefined, name: string): void {
  if (!step) return;
  const checks = name === "compile" ? { ...STEP, delegate: RECORD } : STEP;
  checkOptions(step, checks, `delegate.${name}.`);
  if (!step.handler) throw new TypeError(`Step "${name}" needs a "handler"`);
}

function checkRule(
  rule: { pattern: RegExp } | undefined,
  name: string,
  group?: string,
): void {
  if (rule === undefined) return;
  checkOptions(rule, RULE, `delegate.${name}.`);
  if (!rule.pattern) throw new TypeError(`Rule "${name}" needs a "pattern"`);
  if (group && !rule.pattern.source.includes(`(?<${group}>`)) {
    throw new TypeError(`The "${name}" pattern needs a group (?<${group}>…)`);
  }
}
