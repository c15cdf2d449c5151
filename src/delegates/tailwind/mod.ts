// The steps that decide whether a stylesheet goes to Tailwind, and warn if not.
import type {
  Step,
  StepContext,
  StepResult,
} from "../../pipeline/interface/mod.ts";
import { addCommand } from "../../platform/packages.ts";
import { packageOf } from "../../sources/paths.ts";
import { compileTailwind } from "./compile.ts";
import { MAY_HAVE_DIRECTIVES } from "./patterns.ts";
import { directivesIn, importsTailwind, usageOf } from "./usage.ts";

/** Compiles a stylesheet that uses Tailwind 4, by itself or in what it imports. */
export const tailwind: Step = {
  when: (content) =>
    content.includes("@import") || MAY_HAVE_DIRECTIVES.test(content),
  handler: compileIfUsed,
};

/** Warns of the directives that neither Tailwind 4 nor PostCSS has compiled. */
export const leftoverDirectives: Step = {
  when: (content) => MAY_HAVE_DIRECTIVES.test(content),
  handler: warnOfDirectives,
};

async function compileIfUsed(
  context: StepContext<unknown>,
): Promise<StepResult> {
  const { path, content } = context;
  if (!hasTailwind4(context)) return { content };

  const usage = usageOf(context, { path, text: content });
  // Some packages ship a stray directive, which their users could not fix.
  const shouldCompile = packageOf(path) ? usage.isSelfContained : usage.isUsed;
  if (!shouldCompile || usage.isVersion3) return { content };
  return await compileTailwind(context);
}

/** Warns of the first directive that a browser would be sent. */
function warnOfDirectives(context: StepContext<unknown>): string {
  const { path, content } = context;
  const directives = directivesIn(content);
  const directive = directives.find(({ isVersion3 }) => isVersion3) ??
    directives[0];
  if (!directive) return content;

  // Users cannot fix a package, though they can choose how to import Tailwind.
  const packageName = packageOf(path);
  if (packageName !== undefined && packageName !== "tailwindcss") {
    return content;
  }
  // If Tailwind is imported but not installed, the import has an error of its own.
  if (importsTailwind(content)) return content;

  const install = addCommand({ name: "tailwindcss", range: "4" });
  const installAdvice = hasTailwind4(context) ? "" : `run "${install}" and `;
  context.warn(
    `Browsers do not know Tailwind's ${directive.name}, and nothing compiled it`,
    {
      offset: directive.start,
      fix:
        `For Tailwind 3, have the "postcss" option (--postcss) run its plugin; for Tailwind 4, ${installAdvice}write @import "tailwindcss" in place of any @tailwind rules`,
    },
  );
  return content;
}

/** Only version 4 has a stylesheet to import. Deno may have yet to download it. */
function hasTailwind4({ resolve, path }: StepContext<unknown>): boolean {
  const found = resolve({
    specifier: "tailwindcss",
    importer: path,
    kind: "css",
  });
  if (found.kind === "file") return packageOf(found.path) !== undefined;
  return "download" in found;
}
