// Bun installs from git without running "prepare", so there is no dist/, and
// Deno refuses TypeScript in node_modules unless it is handed JavaScript.

const ROOT = new URL("..", import.meta.url).href;

/** The module `name` from the sources, if `error` says that dist/ is missing. */
export async function loadSource(name, error) {
  if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;

  const { registerHooks, stripTypeScriptTypes } = await import("node:module");
  const hooks = registerHooks({
    load(url, context, next) {
      const isOurs = url.startsWith(ROOT) && url.endsWith(".ts");
      if (!isOurs) return next(url, context);

      const text = Deno.readTextFileSync(new URL(url));
      const source = stripTypeScriptTypes(text, { mode: "transform" });
      return { format: "module", source, shortCircuit: true };
    },
  });

  try {
    return await import(ROOT + name);
  } finally {
    // Deno loads no native addon while there is a hook.
    hooks.deregister();
  }
}
