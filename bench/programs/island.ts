// Times island() beside the framework's own renderToString, in one process.
import process from "node:process";
import { pathToFileURL } from "node:url";
import { Darkroom } from "../../mod.ts";
import { compare, timeOf } from "../support.ts";

const CALLS = 2000;
const [dir, framework, json] = process.argv.slice(2) as [
  string,
  string,
  string,
];
const props = JSON.parse(json);

process.env.NODE_ENV = "production";
const { createElement } = await import(framework);
const { renderToString } = await import(
  framework === "react" ? "react-dom/server" : "preact-render-to-string"
);
const { default: Table } = await import(pathToFileURL(`${dir}/bare.js`).href);
const darkroom = new Darkroom(`${dir}/assets`, { islands: "islands" });
await darkroom.processOrThrow();

/** Microseconds for each call. Encoding joins the pieces of a string, as sending does. */
async function timeCalls(render: () => string): Promise<number> {
  const [encoder, buffer] = [new TextEncoder(), new Uint8Array(100_000)];
  const time = await timeOf(() => {
    for (let n = 0; n < CALLS; n++) encoder.encodeInto(render(), buffer);
  });
  return time * 1000 / CALLS;
}

const bare = () => renderToString(createElement(Table, props));
const island = () => darkroom.island("islands/Table.js", props, { nonce: "n" });
if (!island().includes(bare())) throw new Error("The two render differently");
console.log(JSON.stringify(
  await compare(31, {
    bare: () => timeCalls(bare),
    island: () => timeCalls(island),
  }),
));
process.exit();
