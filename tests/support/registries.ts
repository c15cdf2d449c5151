// Stand-ins for npm and JSR, on loopback.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { serve } from "./server.ts";
import { digest, folder, ROOT } from "./site.ts";

/**
 * Serves both registries; bind it with `await using`. npm has the packages in
 * `npm`, given as files by `name@version`, and all that are installed here.
 * `env` points Deno at it, with a cache of its own.
 */
export function registries({ npm = {}, jsr = {} } = {}) {
  const scratch = folder();
  const requests = [];
  const folders = new Map();
  for (const [id, files] of Object.entries(npm)) {
    const [name, version] = id.split(/(?!^)@/);
    const manifest = JSON.stringify({
      name,
      version,
      ...files["package.json"],
    });
    for (
      const [file, text] of Object.entries({
        ...files,
        "package.json": manifest,
      })
    ) {
      scratch.write({ [`npm/${id}/${file}`]: text });
    }
    folders.set(name, [...folders.get(name) ?? [], scratch.path(`npm/${id}`)]);
  }

  const server = serve((request) => {
    const path = decodeURIComponent(new URL(request.url).pathname);
    requests.push(path);
    const [, registry, rest] = /^\/(\w+)\/(.*)$/.exec(path);
    const body = registry === "jsr" ? fromJsr(rest) : fromNpm(rest);
    const type = rest.endsWith(".ts") ? "text/typescript" : "application/json";
    return new Response(body ?? null, {
      status: body === undefined ? 404 : 200,
      headers: { "content-type": type },
    });
  });

  const isInstalled = (name) => fs.existsSync(join(ROOT, "node_modules", name));
  const tarballs = new Map();

  function fromNpm(path) {
    if (path.startsWith("-/")) return tarballs.get(path);
    const dirs = folders.get(path) ??
      (isInstalled(path) && [join(ROOT, "node_modules", path)]);
    if (!dirs) return undefined;
    const versions = dirs.map(publish);
    return JSON.stringify({
      "name": path,
      "dist-tags": { latest: versions.at(-1).version },
      "versions": Object.fromEntries(
        versions.map((each) => [each.version, each]),
      ),
    });
  }

  function publish(dir) {
    const manifest = JSON.parse(
      fs.readFileSync(join(dir, "package.json"), "utf8"),
    );
    const path = `-/${manifest.name}-${manifest.version}.tgz`;
    if (!tarballs.has(path)) {
      const tar = execFileSync("tar", ["-cC", dir, "."], { maxBuffer: 1e9 });
      tarballs.set(path, gzipSync(tar, { level: 0 }));
    }
    // Native code is only at hand for this platform.
    const optional = Object.entries(manifest.optionalDependencies ?? {})
      .filter(([name]) => isInstalled(name));
    return {
      ...manifest,
      scripts: {},
      optionalDependencies: Object.fromEntries(optional),
      dist: {
        tarball: `${server.origin}/npm/${path}`,
        integrity: `sha512-${digest("sha512", tarballs.get(path), "base64")}`,
      },
    };
  }

  function fromJsr(path) {
    const [, name, version, file] =
      /^(@[^/]+\/[^/]+)\/(.*?)(_meta\.json|meta\.json|\/.*)$/.exec(path);
    if (file === "meta.json") {
      const versions = Object.keys(jsr).filter((id) =>
        id.startsWith(`${name}@`)
      )
        .map((id) => [id.slice(name.length + 1), {}]);
      return versions.length > 0
        ? JSON.stringify({ versions: Object.fromEntries(versions) })
        : undefined;
    }
    const { exports, ...files } = jsr[`${name}@${version}`] ?? {};
    if (file !== "_meta.json") return files[file.slice(1)];
    const manifest = Object.entries(files).map(([name, text]) => [
      `/${name}`,
      {
        size: text.length,
        checksum: `sha256-${digest("sha256", text, "hex")}`,
      },
    ]);
    return exports &&
      JSON.stringify({ exports, manifest: Object.fromEntries(manifest) });
  }

  return {
    requests,
    stop: server.stop,
    env: {
      DENO_DIR: scratch.path("cache"),
      DENO_NO_UPDATE_CHECK: "1",
      JSR_URL: `${server.origin}/jsr/`,
      NPM_CONFIG_REGISTRY: `${server.origin}/npm/`,
    },
    async [Symbol.asyncDispose]() {
      await server.stop();
      scratch[Symbol.dispose]();
    },
  };
}
