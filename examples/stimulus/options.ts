import type { DarkroomOptions } from "../../mod.ts";

export const options: DarkroomOptions = {
  entries: /\.html$/,
};
