// Fingerprints files that name one another. Each is written with placeholders
// as long as real fingerprints, so filling those in moves no source position.
import { type Body, createBody, type Naming } from "../../../assets/body.ts";
import { hashText } from "../../../assets/fingerprints.ts";
import { unwindStack } from "../../../async.ts";
import { encodeText } from "../../../text/bytes.ts";

/** A finished file that still holds placeholders. */
export interface Draft extends Naming {
  readonly text: string;
}

/** A file with its fingerprint. */
export interface Chunk {
  readonly body: Body;
  /** The placeholders of the files that it names. */
  readonly named: readonly string[];
}

/** Matches a placeholder, and any real fingerprint too. */
const FINGERPRINT_LIKE = /(?<=-)[\da-f]{32}(?=\.)/g;

/** Fills in the placeholders of `drafts`. Both maps are keyed by placeholder. */
export async function fingerprintDrafts(
  drafts: ReadonlyMap<string, Draft>,
): Promise<Map<string, Chunk>> {
  const edges = new Map<string, string[]>();
  for (const [placeholder, { text }] of drafts) {
    const found = new Set(text.match(FINGERPRINT_LIKE));
    edges.set(placeholder, [...found].filter((other) => drafts.has(other)));
  }

  const fingerprints = new Map<string, string>();
  const fill = (placeholder: string): string =>
    drafts.get(placeholder)!.text
      .replace(FINGERPRINT_LIKE, (found) => fingerprints.get(found) ?? found);

  const chunks = new Map<string, Chunk>();
  for (const component of await stronglyConnected(edges)) {
    component.sort();

    // No file can hold its own digest, so those in a cycle use that of them all.
    if (isCycle(component, edges)) {
      const texts = component.map((member) => [member, fill(member)]);
      const digest = await hashText(JSON.stringify(texts));
      for (const member of component) {
        fingerprints.set(member, await hashText(digest + member));
      }
    }

    for (const member of component) {
      const bytes = encodeText(fill(member));
      const naming = drafts.get(member)!;
      const body = await createBody(bytes, naming, fingerprints.get(member));
      fingerprints.set(member, body.fingerprint);
      chunks.set(member, { body, named: edges.get(member)! });
    }
  }
  return chunks;
}

type Edges = ReadonlyMap<string, readonly string[]>;

function isCycle(component: readonly string[], edges: Edges): boolean {
  const first = component[0]!;
  return component.length > 1 || edges.get(first)!.includes(first);
}

/** Tarjan's strongly connected components, each after those that it leads to. */
async function stronglyConnected(edges: Edges): Promise<string[][]> {
  const components: string[][] = [];
  const stack: string[] = [];
  /** A node's place on the stack; `Infinity` once it is in a component. */
  const depths = new Map<string, number>();

  /** Returns the lowest place on the stack that `node` leads back to. */
  async function visit(node: string): Promise<number> {
    if (depths.has(node)) return depths.get(node)!;
    await unwindStack();

    const depth = stack.length;
    stack.push(node);
    depths.set(node, depth);

    let lowest = depth;
    for (const next of edges.get(node)!) {
      lowest = Math.min(lowest, await visit(next));
    }
    if (lowest < depth) return lowest;

    const component = stack.splice(depth);
    for (const member of component) depths.set(member, Infinity);
    components.push(component);
    return Infinity;
  }

  for (const node of edges.keys()) await visit(node);
  return components;
}
