import process from "node:process";
import { Darkroom } from "../../mod.ts";

const options = { javascript: "iife", entries: "entry.js" } as const;
await new Darkroom(process.argv[2]!, options).processOrThrow();
