// Writes an entry's file under `dev`: the runtime, called with the definitions
// of its modules.
import { browserCode, pageKey } from "../../../browser_code/mod.ts";
import type { EntrySetup } from "../../../browser_code/protocol.ts";
import type { LinkContext } from "../../../pipeline/interface/mod.ts";
import { joinCode, type Part } from "../../../text/code.ts";
import { writeExportCopier, writeExports } from "../closures/exports.ts";
import { writeHeader } from "../closures/layout.ts";
import type { ModuleNode } from "../closures/record.ts";

const RUNTIME = joinCode([
  `((...file) => {\n${
    browserCode("startEntry")
  }return startEntry(...file);\n})`,
]);

/**
 * The file of an entry. `nodes` are the modules that it loads eagerly, and
 * `definitions` their code.
 */
export function writeEntry(
  context: LinkContext,
  definitions: readonly Part[],
  { setup, isModule, nodes }: {
    setup: EntrySetup;
    isModule: boolean;
    nodes: readonly ModuleNode[];
  },
): Part[] {
  const isAsync = nodes.some(({ record }) => record.isAsync);
  const key = pageKey(context.urlOf("/"));
  const layers = setup.packages.map((_, index) => `$dr_packages${index}`);
  const externals = new Map(nodes.flatMap(({ record }) => record.externals));
  const namespaces = [...externals]
    .map(([name, url]) => `${JSON.stringify(url)}: ${name}`);

  const fields = [
    JSON.stringify({ key, setup, isModule, isAsync }).slice(1, -1),
    `packages: [${layers.join(", ")}]`,
    `externals: { ${namespaces.join(", ")} }`,
  ];
  if (isModule && needsBase(setup, nodes)) fields.push("base: import.meta.url");
  if (setup.exports.length > 0) {
    fields.push(`expose: ${writeExportCopier(setup.exports)}`);
  }

  const imports = layers.map((name, index) =>
    `import ${name} from ${JSON.stringify(setup.packages[index])};\n`
  );
  const opening = isModule
    ? imports.join("") + writeHeader(nodes) + writeExports(setup.exports)
    : '"use strict";\n';
  return [
    isModule && isAsync ? `${opening}await ` : opening,
    RUNTIME,
    "([\n",
    ...definitions,
    `], { ${fields.join(", ")} });\n`,
  ];
}

/**
 * Whether the runtime needs `import.meta.url`. It is left out otherwise, so
 * that a plain module also runs as a classic script.
 */
function needsBase(
  { chunks, styles, packages }: EntrySetup,
  nodes: readonly ModuleNode[],
): boolean {
  const loadsFiles = Object.keys(chunks).length > 0 || styles.length > 0 ||
    packages.length > 0;
  return loadsFiles || nodes.some(({ record }) => record.helpers.has("meta"));
}
