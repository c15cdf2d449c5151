import { AssetNotFoundError } from "../errors.ts";
import type { Body } from "../pipeline/body.ts";
import type { Build } from "../pipeline/pipeline.ts";
import type { Content } from "../pipeline/run.ts";
import { type Published, Snapshot } from "./snapshot.ts";

/** Makes the snapshot that serves `build`. */
export function publish(build: Build, prefix: string): Snapshot {
  const { catalog, outputs, errors, warnings } = build;
  const contents = new Set<Content>();
  for (const { content } of outputs.values()) {
    if (content) contents.add(content);
  }
  const current = new Set(contents);

  const linked = new Set<string>();
  const extras: Body[] = [];
  for (const content of contents) {
    content.findings.linked.forEach((path) => linked.add(path));
    // The last good version of a broken asset still needs what it named then.
    for (const { content: named } of content.findings.embedded) {
      if (named) contents.add(named);
    }
    if (!current.has(content)) extras.push(content.body);
    for (const companion of content.companions) extras.push(companion);
  }

  const assets = new Map<string, Published>();
  for (const [path, { asset, isModule, imports, content }] of outputs) {
    const isLinked = linked.has(path);
    assets.set(path, {
      asset,
      isModule,
      imports,
      body: content?.body,
      isLinked,
    });
  }

  return new Snapshot({
    prefix,
    assets,
    extras,
    errors,
    warnings,
    explainMissing: (path) =>
      catalog.files.has(path)
        ? new AssetNotFoundError(
          "The asset is not published: it is no entry, and no entry refers to it",
          { path, fix: 'Add it to the "entries" option' },
        )
        : catalog.explainMissing(path, { path }),
  });
}
