// Fails if a folder of src/ reaches, through any chain of imports, one that it
// must know nothing of. docs/architecture.md gives the reasons.
const SOURCES = new URL("../src/", import.meta.url);

const SERVING = ["compression/", "dump/", "http/", "islands/", "snapshot/"];
const BUILDING = ["delegates/", "dev/", "pipeline/", "resolver/"];

/** Each rule lists some folders, and those that they must not reach. */
const RULES = [
  { from: SERVING, banned: BUILDING },
  {
    from: ["assets/", "platform/", "sources/", "text/"],
    banned: [...BUILDING, "compression/", "dump/", "http/", "snapshot/"],
  },
  { from: ["resolver/"], banned: ["delegates/", "dev/", "pipeline/"] },
  { from: ["pipeline/"], banned: ["delegates/", "dev/", "dump/", "http/"] },
  // A built-in language has what a user's has: the delegate interface.
  {
    from: ["delegates/"],
    banned: ["dev/", "dump/", "http/", "pipeline/(?!interface/)"],
  },
];

function filesBelow(folder: string): string[] {
  return [...Deno.readDirSync(new URL(folder, SOURCES))].flatMap((entry) =>
    entry.isDirectory
      ? filesBelow(`${folder}${entry.name}/`)
      : folder + entry.name
  );
}

function importsOf(file: string): string[] {
  const url = new URL(file, SOURCES);
  const statement = /^(?:import|export)\s[^;"]*"(\.[^"]+\.ts)";$/gm;
  return [...Deno.readTextFileSync(url).matchAll(statement)]
    .map((match) => new URL(match[1]!, url).href.slice(SOURCES.href.length));
}

/** The shortest chains of imports from `folders` to each file that is banned. */
function findViolations(folders: string[], banned: RegExp): string[] {
  const chains = new Map(
    folders.flatMap(filesBelow).map((file) => [file, file]),
  );
  const violations: string[] = [];
  for (const [file, chain] of chains) {
    for (const imported of importsOf(file)) {
      const longer = `${chain} → ${imported}`;
      if (banned.test(imported)) violations.push(longer);
      else if (!chains.has(imported)) chains.set(imported, longer);
    }
  }
  return violations;
}

const violations = RULES.flatMap(({ from, banned }) =>
  findViolations(from, new RegExp(`^(?:${banned.join("|")})`))
);
for (const chain of violations) {
  console.error(`error: An import runs against the layers: ${chain}`);
}
if (violations.length > 0) Deno.exit(1);
