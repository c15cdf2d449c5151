import { type AssetError, AssetSyntaxError, placeOf } from "../../../errors.ts";
import type { Bundle, Module } from "../../../pipeline/contexts.ts";
import { encodePath } from "../../../sources/paths.ts";
import type { Position } from "../../../text/code.ts";
import { jsonErrorOffset } from "../../../text/json.ts";
import { isImportedAsUrl } from "../specifiers.ts";
import { writeHead } from "./compile.ts";
import { idOf, type Node, type Request } from "./record.ts";

/** Makes a module of JSON, of a file's URL, or of a script nobody scanned. */
export async function synthesize(
  bundle: Bundle,
  { path, code, imports }: Module,
  request: Request,
): Promise<Node> {
  const kind = bundle.find(path)!;
  const isJson = kind.contentType === "application/json";
  let value: string | undefined;
  if (isJson) {
    const offset = jsonErrorOffset(code.text);
    if (offset !== undefined) {
      bundle.report(invalidJson(path, code.locate(offset)));
    }
    value = `JSON.parse(${JSON.stringify(code.text)})`;
  } else if (isImportedAsUrl(kind)) {
    const url = encodePath(path) + request.suffix;
    const reference = await bundle.reference(url, () => ({ path }));
    value = `"${reference?.url}"`;
  }
  return {
    id: idOf(request),
    path,
    body: value === undefined ? code : "",
    record: {
      head: writeHead(
        "$dr",
        value === undefined ? {} : {
          locals: ["value"],
          prologue: `const value = ${value}; `,
        },
      ),
      requests: imports.map((path) => ({ path, suffix: "" })),
      lazyRequests: [],
      imports: [],
      exports: new Map(value === undefined ? [] : [["default", 0]]),
      stars: [],
      isAsync: false,
      helpers: new Set(),
      locate: () => ({ path }),
    },
  };
}

function invalidJson(
  path: string,
  position: Position | undefined,
): AssetError {
  return new AssetSyntaxError("The file is not valid JSON", {
    ...placeOf(position, path),
    fix: "Correct the syntax; JSON allows no comments and no trailing commas",
  });
}
