// cli.ts, for Deno in node_modules.
import { loadSource } from "./sources.js";

const { main } = await import("../dist/src/cli/main.js")
  .catch((error) => loadSource("src/cli/main.ts", error));
await main();
