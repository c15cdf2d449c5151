// Makes dist/: the JavaScript and types of the npm package.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";

const archive = "dist/package.tgz";
const run = (command, flags) =>
  execFileSync(command, flags.split(" "), { stdio: "pipe" });

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
run(
  "deno",
  `pack --config jsr.json --allow-dirty --no-source-maps -o ${archive}`,
);
run("tar", `-xzf ${archive} -C dist --strip-components=1`);
for (const name of ["package.tgz", "package.json", "README.md", "LICENSE"]) {
  rmSync(`dist/${name}`);
}
