// Vue turns the URLs in a template into imports.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { resolveUrl } from "../../sources/paths.ts";
import { type Code, joinCode, type Part } from "../../text/code.ts";

const URL_IMPORT = /^import (_imports_\d+) from '(.*)'$/gm;

/** Has each import give a URL. One from the root that names no file is a route. */
export function withUrlImports(
  context: StepContext<unknown>,
  code: Code,
): Code {
  const parts: Part[] = [];
  let kept = 0;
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
      code.slice(kept, match.index),
      at < 0 ? text : context.code.slice(at, at, text),
    );
    kept = match.index + statement.length;
  }
  return joinCode([...parts, code.slice(kept, code.text.length)]);
}

function isRoute(
  { resolve, path }: StepContext<unknown>,
  url: string,
): boolean {
  if (!url.startsWith("/")) return false;
  const found = resolve({ specifier: url, importer: path, kind: "import" });
  // The resolver also tries endings, and a URL may spell out the prefix.
  return found.kind !== "file" ||
    !resolveUrl(url, "/")?.path.endsWith(found.path);
}
