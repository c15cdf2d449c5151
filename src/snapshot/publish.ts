import { AssetNotFoundError } from "../errors.ts";
import type { Settings } from "../settings.ts";
import type { Body, Deferred } from "../pipeline/body.ts";
import type { Build } from "../pipeline/pipeline.ts";
import type { Content } from "../pipeline/run.ts";
import { type Published, Snapshot } from "./snapshot.ts";

/** Makes the snapshot that serves `build`. */
export function publish(build: Build, settings: Settings): Snapshot {
  const { catalog, outputs, errors, warnings } = build;
  const contents = new Set<Content>();
  for (const { content } of outputs.values()) {
    if (content) contents.add(content);
  }
  const current = new Set(contents);

  const linked = new Set<string>();
  const extras: Body[] = [];
  const deferred = new Map<string, Deferred>();
  for (const content of contents) {
    content.findings.linked.forEach((path) => linked.add(path));
    // The last good version of a broken asset still needs what it named then.
    for (const { content: named } of content.findings.embedded) {
      if (named) contents.add(named);
    }
    if (!current.has(content)) extras.push(content.body);
    for (const companion of content.companions) {
      if (!("make" in companion)) extras.push(companion);
      else if (!deferred.has(companion.url)) {
        deferred.set(companion.url, companion);
      }
    }
  }

  const assets = new Map<string, Published>();
  for (
    const [path, { content, findings: _, memory: __, ...loadable }] of outputs
  ) {
    const { isEntry, contentType } = loadable.asset;
    const hasPlainName = linked.has(path) ||
      isEntry && contentType === "text/html";
    assets.set(path, { ...loadable, body: content?.body, hasPlainName });
  }

  return new Snapshot({
    prefix: settings.prefix,
    pins: settings.javascript === "importmap" ? settings.imports : undefined,
    assets,
    aliases: new Map([...catalog.aliases].filter(([, own]) => assets.has(own))),
    extras,
    deferred,
    earlier: [],
    errors,
    warnings,
    explainMissing: (path) =>
      catalog.resolve(path)
        ? new AssetNotFoundError(
          "The asset is not published: it is no entry, and no entry refers to it",
          {
            path,
            fix: 'Add it to the "entries" option, unless it is a partial',
          },
        )
        : catalog.explainMissing(path, { path }),
  });
}
