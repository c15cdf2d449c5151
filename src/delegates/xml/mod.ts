import type { Delegate } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { ENCODING } from "./encoding.ts";

/** XML of any kind. */
export const xml: Delegate = {
  contentType: "application/xml",
  charset: (head) => ENCODING.exec(head)?.[0],
  scan: lazily(async () => (await import("./scan.ts")).scanXml),
};
