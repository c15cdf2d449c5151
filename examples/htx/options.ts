import type { DarkroomOptions } from "../../mod.ts";

export const options: DarkroomOptions = {
  javascript: "iife",
  entries: "index.html",
};
