// Corrects the imports that Vue writes for the URLs in a template.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { resolveUrl } from "../../sources/paths.ts";
import { type Code, joinCode, type Part } from "../../text/code.ts";

const URL_IMPORT = /^import (_imports_\d+) from '(.*)'$/gm;

/**
 * Adds `?url` to each such import. A root-relative URL that names no file is
 * taken for a route, and becomes a plain string.
 */
export function withUrlImports(
  context: StepContext<unknown>,
  code: Code,
): Code {
  const parts: Part[] = [];
  let copied = 0;
  for (const match of code.text.matchAll(URL_IMPORT)) {
    const [statement, name, url = ""] = match;
    const asUrl = url.includes("?") ? url : `${url}?url`;
    // Vue puts the URL in quotes without escaping it.
    const text = isRoute(context, url)
      ? `const ${name} = ${JSON.stringify(url)};`
      : `import ${name} from ${JSON.stringify(asUrl)};`;

    // Vue's map does not always lead from the import to the attribute.
    const at = context.content.indexOf(url);
    parts.push(
      code.slice(copied, match.index),
      at < 0 ? text : context.code.slice(at, at, text),
    );
    copied = match.index + statement.length;
  }
  return joinCode([...parts, code.slice(copied, code.text.length)]);
}

function isRoute(
  { resolve, path }: StepContext<unknown>,
  url: string,
): boolean {
  if (!url.startsWith("/")) return false;
  const found = resolve({ specifier: url, importer: path, kind: "import" });
  // The resolver also tries extensions, and a URL may include the prefix.
  return found.kind !== "file" ||
    !resolveUrl(url, "/")?.path.endsWith(found.path);
}
