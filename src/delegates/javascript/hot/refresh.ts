// Fast Refresh for React and Preact, which keeps the state of components through
// an edit. The compiler marks components and hooks with calls of `$RefreshReg$`
// and `$RefreshSig$`, which are called "marks" here.
import type { RefreshLibraries } from "../../../browser_code/protocol.ts";
import type { BuildOptions } from "../../../options.ts";

/** The modules that each framework needs for Fast Refresh. */
export const REFRESH_LIBRARIES: Readonly<
  Record<keyof RefreshLibraries, readonly string[]>
> = {
  react: ["react-refresh/runtime"],
  preact: ["@prefresh/core", "@prefresh/utils"],
};

/**
 * Defines the functions that the marks call. Without hot updates, they do
 * nothing.
 */
export const REFRESH_PREAMBLE =
  "const [$RefreshReg$, $RefreshSig$] = import.meta.hot?.refresh?.() ?? [() => {}, () => (type) => type];";

const FRAMEWORK = /^(?:p?react|@emotion\/react|theme-ui)$/;
const FRAMEWORK_IMPORT =
  /\bfrom\s*["']((?:npm:)?(?:htm\/)?p?react(?:[@/][^"']*)?)["']/;
const HOOK_OR_COMPONENT = /\buse[A-Z]|\b(?:function|const|let)\s+[A-Z]/;

/** Whether JSX for this library makes components that can be refreshed. */
export function isRefreshable(importSource: string | undefined): boolean {
  return FRAMEWORK.test(importSource ?? "");
}

/**
 * The specifier by which `content` imports a framework, if it seems to have
 * components or hooks.
 */
export function frameworkImportOf(content: string): string | undefined {
  return HOOK_OR_COMPONENT.test(content)
    ? FRAMEWORK_IMPORT.exec(content)?.[1]
    : undefined;
}

/** Whether a script that is compiled with `options` can be replaced in a page. */
export function takesUpdates(options: BuildOptions): boolean {
  return options.dev && !options.isServer && !options.importMap &&
    !options.sharesScope;
}

/** Whether a script with no JSX may have components or hooks that lack marks. */
export function mayNeedMarks(content: string, options: BuildOptions): boolean {
  // `takesUpdates` comes last, because a file that reads `sharesScope` is
  // compiled twice: once for each kind of scope.
  return options.dev && frameworkImportOf(content) !== undefined &&
    !hasMarks(content) && takesUpdates(options);
}

/** Whether compiled `content` has marks. */
export function hasMarks(content: string): boolean {
  return /\$Refresh(?:Reg|Sig)\$\(/.test(content);
}
