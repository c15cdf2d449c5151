/**
 * The command line. Run it with `--help` to see its commands.
 *
 * @module
 */
import { main } from "./src/cli/main.ts";

await main();
