import type { Delegate } from "../../pipeline/interface/mod.ts";
import { declaredEncoding, scanXml } from "./scan.ts";

/** XML of any kind. */
export const xml: Delegate = {
  contentType: "application/xml",
  charset: declaredEncoding,
  scan: scanXml,
};
