import process from "node:process";
import { it } from "node:test";

/** The quick run leaves out what needs an installed program, and what is slow. */
export const IS_QUICK = Boolean(process.env.QUICK_TESTS);

/** `it`, for a test that takes more than about a second. */
export const slowTest = IS_QUICK ? it.skip : it;
