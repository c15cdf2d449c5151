// Decides whether a stylesheet goes to Tailwind.
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { addCommand } from "../../platform/packages.ts";
import { packageOf } from "../../sources/paths.ts";
import { compileTailwind } from "./compile.ts";
import { directivesIn, importsPackage, usageOf } from "./usage.ts";

/** Compiles the stylesheet, if it uses Tailwind 4 and the project has that. */
export async function compileIfUsed(
  context: StepContext<unknown>,
): Promise<StepResult> {
  const { path, content } = context;
  if (!hasTailwind(context)) return { content };
  const { isUsed, isComplete, isOld } = usageOf(context, {
    path,
    text: content,
  });
  // Some packages ship a stray directive, which nobody could mend.
  const isWanted = packageOf(path) ? isComplete : isUsed;
  if (!isWanted || isOld) return { content };
  return await compileTailwind(context);
}

/** Warns of the first directive that a browser would be sent. */
export function warnOfDirectives(context: StepContext<unknown>): string {
  const { path, content } = context;
  const directives = directivesIn(content);
  const directive = directives.find(({ isOld }) => isOld) ?? directives[0];
  const isMendable = (packageOf(path) ?? "tailwindcss") === "tailwindcss";
  // An import of a package that is not there has an error of its own.
  if (!directive || !isMendable || importsPackage(content)) return content;

  const install = addCommand({ name: "tailwindcss", range: "4" });
  const forVersion4 = hasTailwind(context) ? "" : `run "${install}" and `;
  context.warn(
    `Browsers do not know Tailwind's ${directive.name}, and nothing compiled it`,
    {
      offset: directive.start,
      fix:
        `For Tailwind 3, have the "postcss" option (--postcss) run its plugin; for Tailwind 4, ${forVersion4}write @import "tailwindcss" in place of any @tailwind rules`,
    },
  );
  return content;
}

/** Only version 4 has a stylesheet to import. Deno may have yet to download it. */
function hasTailwind({ resolve, path }: StepContext<unknown>): boolean {
  const found = resolve({
    specifier: "tailwindcss",
    importer: path,
    kind: "css",
  });
  return found.kind === "file"
    ? packageOf(found.path) !== undefined
    : "download" in found;
}
