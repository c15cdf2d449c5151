import type { Delegate, Step } from "../../pipeline/interface/mod.ts";
import { javascript, typescript } from "../javascript/mod.ts";
import { compileComponent, compileRunes } from "./compile.ts";

/** Svelte 5's components. The `<style>` is a section. */
export const svelte: Delegate = {
  // "App.svelte.js" is the name of a module with runes.
  extension: "-svelte.js",
  partial: /\.svelte$/i,
  compile: {
    delegate: javascript,
    handler: compileComponent,
  },
};

const runes: Step = {
  when: (content) => /\$(?:state|derived|effect|inspect)\b/.test(content),
  handler: compileRunes,
};

/** A `.svelte.js` module, which may use runes. */
export const svelteJavaScript: Delegate = {
  extends: javascript,
  transforms: [runes],
};

/** A `.svelte.ts` module. */
export const svelteTypeScript: Delegate = {
  extends: typescript,
  transforms: [runes],
};
