import type { DarkroomOptions } from "../../mod.ts";

export const options: DarkroomOptions = {
  javascript: "bundle",
  entries: "index.html",
};
