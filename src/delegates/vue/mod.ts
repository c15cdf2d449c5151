import type { Delegate } from "../../pipeline/delegate.ts";
import { javascript } from "../javascript/mod.ts";
import { lazily } from "../lazily.ts";

/** Vue 3's single-file components. Each `<style>` is a section. */
export const vue: Delegate = {
  // An "App.js" beside "App.vue" is common, and keeps its name.
  extension: "-vue.js",
  partial: /\.vue$/i,
  compile: {
    delegate: javascript,
    handler: lazily(async () =>
      (await import("./compile.ts")).compileComponent
    ),
  },
  section: {
    when: (content, _, path) =>
      !path.endsWith(".js") &&
      (/~\d+\.scoped\.[^/]*$/.test(path) || /v-bind|@import/.test(content)),
    handler: lazily(async () => (await import("./styles.ts")).scopeStyle),
  },
};
