import type { Delegate } from "../pipeline/interface/mod.ts";
import { css } from "./css/mod.ts";
import { ejs } from "./ejs/mod.ts";
import { html } from "./html/mod.ts";
import { htx } from "./htx/mod.ts";
import { commonJs, javascript, typescript } from "./javascript/mod.ts";
import { json, webManifest } from "./json/mod.ts";
import { sass } from "./sass/mod.ts";
import { svelte, svelteJavaScript, svelteTypeScript } from "./svelte/mod.ts";
import { svg } from "./svg/mod.ts";
import { vue } from "./vue/mod.ts";
import { xml } from "./xml/mod.ts";

/** The built-in languages, to extend or to compile to. */
export const delegates: {
  /** Stylesheets. */
  readonly css: Delegate;
  /** Pages. */
  readonly html: Delegate;
  /** Scripts and modules. */
  readonly javascript: Delegate;
  /** EJS client templates. */
  readonly ejs: Delegate;
  /** HTX templates. */
  readonly htx: Delegate;
  /** Sass, in both syntaxes. */
  readonly sass: Delegate;
  /** Svelte components. */
  readonly svelte: Delegate;
  /** SVG images. */
  readonly svg: Delegate;
  /** TypeScript and JSX. */
  readonly typescript: Delegate;
  /** Vue components. */
  readonly vue: Delegate;
} = Object.freeze({
  css,
  ejs,
  html,
  htx,
  javascript,
  sass,
  svelte,
  svg,
  typescript,
  vue,
});

/**
 * What every instance registers. A key lists extensions, and its value is their
 * delegate or their content type.
 */
export const BUILT_IN: Readonly<Record<string, Delegate | string>> = {
  ".css": css,
  ".htm .html": html,
  ".js .mjs": javascript,
  ".cjs": commonJs,
  ".ts .mts .tsx .jsx": typescript,
  ".sass .scss": sass,
  ".vue": vue,
  ".svelte": svelte,
  ".svelte.js": svelteJavaScript,
  ".svelte.ts": svelteTypeScript,
  ".htx": htx,
  ".jst.ejs": ejs,
  ".json": json,
  ".map": "application/json",
  ".webmanifest": webManifest,
  ".xml": xml,
  ".txt": "text/plain",
  ".csv": "text/csv",
  ".vtt": "text/vtt",
  ".srt": "application/x-subrip",
  ".pdf": "application/pdf",
  ".wasm": "application/wasm",
  ".apng": "image/apng",
  ".avif": "image/avif",
  ".bmp": "image/bmp",
  ".gif": "image/gif",
  ".ico .cur": "image/x-icon",
  ".jpg .jpeg": "image/jpeg",
  ".jxl": "image/jxl",
  ".png": "image/png",
  ".svg": svg,
  ".webp": "image/webp",
  ".eot": "application/vnd.ms-fontobject",
  ".otf": "font/otf",
  ".ttf": "font/ttf",
  ".woff": "font/woff",
  ".woff2": "font/woff2",
  ".aac": "audio/aac",
  ".flac": "audio/flac",
  ".m4a": "audio/mp4",
  ".mp3": "audio/mpeg",
  ".oga .ogg .opus": "audio/ogg",
  ".wav": "audio/wav",
  ".mov": "video/quicktime",
  ".mp4 .m4v": "video/mp4",
  ".ogv": "video/ogg",
  ".webm": "video/webm",
};
