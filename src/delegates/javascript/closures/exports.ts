// An entry's exports are variables of the real module around its closures.

const EXPORT = "$dr_export";

/** The statements that export `names`. */
export function writeExports(names: readonly string[]): string {
  if (names.length === 0) return "";
  const locals = names.map((_, index) => EXPORT + index);
  const clauses = names.map((name, index) =>
    `${locals[index]} as ${
      /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name)
    }`
  );
  return `let ${locals.join(", ")};\nexport { ${clauses.join(", ")} };\n`;
}

/** A function that copies them from the entry's namespace. */
export function writeExportCopier(names: readonly string[]): string {
  const copies = names.map((name, index) =>
    `${EXPORT}${index} = namespace[${JSON.stringify(name)}];`
  );
  return `(namespace) => { ${copies.join(" ")} }`;
}
