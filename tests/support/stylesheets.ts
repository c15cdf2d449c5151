import * as fs from "node:fs";
import { join } from "node:path";
import { ROOT } from "./site.ts";

const read = (path) =>
  fs.readFileSync(join(ROOT, "node_modules", path), "utf8");

/** Real stylesheets, as their packages ship them before minifying. */
export const STYLESHEETS = {
  "Bootstrap": read("bootstrap/dist/css/bootstrap.css"),
  "Bulma": read("bulma/css/bulma.css"),
  "Pico": read("@picocss/pico/css/pico.css"),
  "animate.css": read("animate.css/animate.css"),
};
