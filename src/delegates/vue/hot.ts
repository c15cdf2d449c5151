// Under `dev`, has a component take its own updates.
import { quickHash } from "../../text/quick_hash.ts";
import type { Descriptor, Vue } from "./library.ts";

/** What tells where a node is, or how it was spelled. */
const INCIDENTAL = /^(?:start|end|loc|range|extra|\w*[cC]omments)$/;

/**
 * An edit that leaves the logic and the imports as they were only renders again,
 * which keeps the state. Any other update starts the component afresh.
 */
export function writeHotUpdates(
  vue: Vue,
  { id, descriptor, script, lang }: {
    id: string;
    descriptor: Descriptor;
    /** The compiled script, and its language. */
    script: string;
    lang: string;
  },
): string {
  const { template, script: plain, scriptSetup, styles } = descriptor;
  const { program } = vue.babelParse(script, {
    sourceType: "module",
    errorRecovery: true,
    plugins: [
      "decorators-legacy",
      ...lang.startsWith("ts") ? ["typescript"] : [],
      ...lang.endsWith("x") ? ["jsx"] : [],
    ],
  });
  const kinds = styles.map(({ scoped, module }) => [scoped, module]);
  const logic = JSON.stringify([program, !template, kinds], (key, value) => {
    if (INCIDENTAL.test(key)) return undefined;
    return typeof value === "bigint" ? `${value}n` : value;
  });
  const text = [template, plain, scriptSetup].map((block) => block?.content);

  return `_sfc_main.__hmrId = "${id}";
_sfc_main.__hmrVersion = { logic: "${quickHash(logic)}", text: "${
    quickHash(JSON.stringify(text))
  }" };
if (import.meta.hot && typeof __VUE_HMR_RUNTIME__ !== "undefined") {
  const { logic, text } = _sfc_main.__hmrVersion;
  const imports = _sfc_main.__hmrVersion.imports = import.meta.hot.imports();
  __VUE_HMR_RUNTIME__.createRecord("${id}", _sfc_main);
  import.meta.hot.accept((module) => {
    const next = module?.default;
    if (!next) return;
    const version = next.__hmrVersion;
    const hasSameImports = imports.every((each, n) => each === version.imports[n]);
    if (version.logic === logic && version.text !== text && hasSameImports) {
      __VUE_HMR_RUNTIME__.rerender("${id}", next.render);
    } else __VUE_HMR_RUNTIME__.reload("${id}", next);
  });
}
`;
}
