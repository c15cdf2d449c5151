import type { Delegate } from "../../pipeline/interface/mod.ts";
import { javascript } from "../javascript/mod.ts";
import { compileComponent } from "./compile.ts";
import { mayNeedScoping, scopeStyle } from "./styles.ts";

/** Vue 3's single-file components. Each `<style>` is a section. */
export const vue: Delegate = {
  // An "App.js" beside "App.vue" is common, and keeps its name.
  extension: "-vue.js",
  partial: /\.vue$/i,
  compile: {
    delegate: javascript,
    handler: compileComponent,
  },
  section: {
    when: mayNeedScoping,
    handler: scopeStyle,
  },
};
