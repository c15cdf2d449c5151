// Makes dist/: the JavaScript and types of the npm package.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { sep } from "node:path";
import process from "node:process";

// On Windows "deno" is a batch file, which only a shell can start.
const DENO = "node_modules/deno/bin.cjs";
const ARCHIVE = "dist/package.tgz";

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

function run(command, flags) {
  const { status, stderr, error } = spawnSync(command, flags.split(" "));
  if (status !== 0) fail(`Cannot make dist/: ${error?.message ?? stderr}`);
}

if (!existsSync(DENO)) {
  // `bun add --trust` runs this with no dev dependencies. The sources will do.
  if (process.cwd().split(sep).includes("node_modules")) process.exit();
  fail("Making the package needs its dev dependencies. Run: npm run setup");
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
run(
  process.execPath,
  `${DENO} pack --config jsr.json --allow-dirty --no-source-maps -o ${ARCHIVE}`,
);
run("tar", `-xzf ${ARCHIVE} -C dist --strip-components=1`);
for (const name of ["package.tgz", "package.json", "README.md", "LICENSE"]) {
  rmSync(`dist/${name}`);
}
