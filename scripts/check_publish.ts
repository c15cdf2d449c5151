// A dry run of publishing to JSR, which shows every warning and fails on any but
// the two that cannot be avoided: a library that is optional has no static import.
const EXPECTED = [
  "unanalyzable-dynamic-import in src/platform/modules.ts",
  "unanalyzable-import-meta-resolve in src/platform/modules.ts",
];

const { success, stderr } = await new Deno.Command(Deno.execPath(), {
  args: ["publish", "--dry-run", "--allow-dirty", "--config", "jsr.json"],
  env: { NO_COLOR: "1" },
}).output();

// It also lists each file of the package.
const report = new TextDecoder().decode(stderr).replace(/^ +file:.*\n/gm, "");
console.error(report);
if (!success) Deno.exit(1);

const warnings = [...report.matchAll(/^warning\b.*(?:\n *--> (.*))?/gim)]
  .map(([text, place = ""]) => {
    const code = /^warning\[(.+?)\]/.exec(text)?.[1] ?? text;
    return `${code} in ${/\bsrc\/(?!.*\/src\/)[^:]+/.exec(place)?.[0]}`;
  });
if (warnings.sort().join() !== EXPECTED.join()) {
  console.error("error: Expected the warnings", EXPECTED, "but got", warnings);
  Deno.exit(1);
}
