import type { Delegate } from "../../pipeline/interface/mod.ts";
import { ENCODING } from "./encoding.ts";
import { scanXml } from "./scan.ts";

/** XML of any kind. */
export const xml: Delegate = {
  contentType: "application/xml",
  charset: (head) => ENCODING.exec(head)?.[0],
  scan: scanXml,
};
