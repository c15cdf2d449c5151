// The Deno permissions that the optional libraries need.
import { isGranted, type Permission } from "./permissions.ts";

interface Needs {
  /** The environment variables that it reads. */
  readonly variables?: readonly string[];
  /** Whether it loads native code. */
  readonly isNative?: boolean;
  /** Whether it reads files from its own folder. */
  readonly hasData?: boolean;
  /** The files that it reads on Linux, to tell glibc from musl. */
  readonly libcProbes?: readonly string[];
}

const ROLLDOWN_BINDING = {
  variables: [
    "NAPI_RS_FORCE_WASI",
    "NAPI_RS_NATIVE_LIBRARY_PATH",
    "NAPI_RS_WASI_FLAVOR",
  ],
  isNative: true,
  libcProbes: ["/usr/bin/ldd"],
};

const NEEDS = new Map<string, Needs>([
  ["@bokuweb/zstd-wasm", { hasData: true }],
  ["@tailwindcss/oxide", {
    ...ROLLDOWN_BINDING,
    variables: ["NAPI_RS_FORCE_WASI", "NAPI_RS_NATIVE_LIBRARY_PATH"],
  }],
  ["html-minifier-next", {
    variables: ["HMN_CACHE_CSS", "HMN_CACHE_JS", "HMN_CACHE_SVG"],
  }],
  ["lightningcss", {
    isNative: true,
    libcProbes: ["/proc/self/exe", "/usr/bin/ldd"],
  }],
  ["rolldown", {
    ...ROLLDOWN_BINDING,
    variables: [...ROLLDOWN_BINDING.variables, "ROLLDOWN_TEST", "ROLLUP_TEST"],
  }],
  ["rolldown/utils", ROLLDOWN_BINDING],
  ["sass", { variables: ["SASS_PATH"] }],
]);

/**
 * A permission that the library `specifier` needs but lacks. `folder` is
 * where it is installed, if it is.
 */
export function missingPermission(
  specifier: string,
  folder: string | undefined,
): Permission | undefined {
  const needs = NEEDS.get(specifier) ?? {};
  const isLinux = globalThis.process.platform === "linux";

  const needed: Permission[] = [];
  if (needs.isNative) needed.push({ name: "ffi", path: folder });
  if (needs.hasData) needed.push({ name: "read", path: folder });
  for (const variable of needs.variables ?? []) {
    needed.push({ name: "env", variable });
  }
  if (isLinux) {
    for (const path of needs.libcProbes ?? []) {
      needed.push({ name: "read", path });
    }
  }
  return needed.find((permission) => !isGranted(permission));
}
