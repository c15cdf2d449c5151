// Fingerprints files that name one another. Each is written with placeholders
// as long as real fingerprints, so filling those in moves no source position.
import { type Body, createBody, type Naming } from "../../../assets/body.ts";
import { hashText } from "../../../assets/fingerprints.ts";
import { unwindStack } from "../../../async.ts";
import { decodeText, encodeText } from "../../../text/bytes.ts";

/** A finished file that still holds placeholders. */
export interface Draft extends Naming {
  readonly text: string;
}

/** A file with its URL, and the placeholders of the files that it names. */
export interface Chunk {
  readonly body: Body;
  readonly named: readonly string[];
}

const CANDIDATE = /(?<=-)[\da-f]{32}(?=\.)/g;

/** Gives each draft, by its placeholder, its URL and those of the others. */
export async function fingerprintDrafts(
  drafts: ReadonlyMap<string, Draft>,
): Promise<Map<string, Chunk>> {
  const named = new Map([...drafts].map(([placeholder, { text }]) => [
    placeholder,
    [...new Set(text.match(CANDIDATE))].filter((other) => drafts.has(other)),
  ]));
  const chunks = new Map<string, Chunk>();
  const fingerprints = new Map<string, string>();
  const fill = (placeholder: string) =>
    encodeText(
      drafts.get(placeholder)!.text
        .replace(CANDIDATE, (found) => fingerprints.get(found) ?? found),
    );

  for (const cycle of await components(named)) {
    const [first, second] = cycle.sort();
    if (second !== undefined || named.get(first!)!.includes(first!)) {
      // No file can hold its own digest, so these take theirs from the group.
      const texts = cycle.map((each) => [each, decodeText(fill(each))]);
      const group = await hashText(JSON.stringify(texts));
      for (const each of cycle) {
        fingerprints.set(each, await hashText(group + each));
      }
    }
    for (const each of cycle) {
      const naming = drafts.get(each)!;
      const body = await createBody(fill(each), naming, fingerprints.get(each));
      fingerprints.set(each, body.fingerprint);
      chunks.set(each, { body, named: named.get(each)! });
    }
  }
  return chunks;
}

/** Tarjan's strongly connected components, each after those it leads to. */
async function components(
  edges: ReadonlyMap<string, readonly string[]>,
): Promise<string[][]> {
  const found: string[][] = [];
  const stack: string[] = [];
  const depths = new Map<string, number>();
  async function visit(node: string): Promise<number> {
    if (depths.has(node)) return depths.get(node)!;
    await unwindStack();
    const depth = stack.push(node) - 1;
    depths.set(node, depth);
    let lowest = depth;
    for (const next of edges.get(node)!) {
      lowest = Math.min(lowest, await visit(next));
    }
    if (lowest < depth) return lowest;
    found.push(stack.splice(depth));
    for (const member of found.at(-1)!) depths.set(member, Infinity);
    return Infinity;
  }
  for (const node of edges.keys()) await visit(node);
  return found;
}
