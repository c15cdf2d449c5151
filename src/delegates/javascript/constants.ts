import type { BuildOptions } from "../../options.ts";

/** Whether `content` may name a constant of the `define` option. */
export function usesConstants(
  content: string,
  { define }: BuildOptions,
): boolean {
  return Object.keys(define).some((name) =>
    content.includes(name.split(".").pop()!)
  );
}
