// Under `dev`, writes the code with which a component accepts its hot updates.
import { quickHash } from "../../text/quick_hash.ts";
import type { Descriptor, Vue } from "./library.ts";

interface Component {
  readonly id: string;
  readonly descriptor: Descriptor;
  /** The compiled script. */
  readonly script: string;
  /** The language of `script`: "js", "jsx", "ts" or "tsx". */
  readonly lang: string;
}

/** The keys of Babel's nodes that only hold positions, spelling and comments. */
const COSMETIC_KEY = /^(?:start|end|loc|range|extra|\w*[cC]omments)$/;

/**
 * The code that accepts updates. If the logic and the imports are unchanged, the
 * component renders again and keeps its state. Otherwise it is recreated.
 */
export function writeHotUpdates(vue: Vue, component: Component): string {
  const { id, descriptor } = component;
  const logic = hashLogic(vue, component);
  const text = hashText(descriptor);

  return `_sfc_main.__hmrId = "${id}";
_sfc_main.__hmrVersion = { logic: "${logic}", text: "${text}" };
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

/** Hashes what a new render cannot update. Formatting and comments do not count. */
function hashLogic(vue: Vue, { descriptor, script, lang }: Component): string {
  const plugins = ["decorators-legacy"];
  if (lang.startsWith("ts")) plugins.push("typescript");
  if (lang.endsWith("x")) plugins.push("jsx");
  const { program } = vue.babelParse(script, {
    sourceType: "module",
    errorRecovery: true,
    plugins,
  });

  const { template, styles } = descriptor;
  const styleKinds = styles.map(({ scoped, module }) => [scoped, module]);
  const json = JSON.stringify(
    [program, !template, styleKinds],
    (key, value) => {
      if (COSMETIC_KEY.test(key)) return undefined;
      return typeof value === "bigint" ? `${value}n` : value;
    },
  );
  return quickHash(json);
}

function hashText({ template, script, scriptSetup }: Descriptor): string {
  const texts = [template, script, scriptSetup].map((block) => block?.content);
  return quickHash(JSON.stringify(texts));
}
