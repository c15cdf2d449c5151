// An entry's exports are variables of the real module around its closures.
import { writeExportName } from "../syntax/literals.ts";

/** The variables are named by this prefix and an index. */
const EXPORT = "$dr_export";

/** The statements that export `names`. */
export function writeExports(names: readonly string[]): string {
  if (names.length === 0) return "";
  const locals = names.map((_, index) => EXPORT + index);
  const clauses = names.map((name, index) =>
    `${locals[index]} as ${writeExportName(name)}`
  );
  return `let ${locals.join(", ")};\nexport { ${clauses.join(", ")} };\n`;
}

/** A function that copies `names` from the entry's namespace to the variables. */
export function writeExportCopier(names: readonly string[]): string {
  const copies = names.map((name, index) =>
    `${EXPORT}${index} = namespace[${JSON.stringify(name)}];`
  );
  return `(namespace) => { ${copies.join(" ")} }`;
}
