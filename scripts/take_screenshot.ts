// Retakes the README's picture: examples/hono_tailwind beside its overview.
// Run it with: deno run --allow-all
import { join } from "node:path";
import { chromium } from "playwright-core";
import { CHROMIUM } from "../tests/support/browser.ts";
import { BUN, findProgram, start } from "../tests/support/programs.ts";
import { freePort } from "../tests/support/server.ts";
import { ROOT } from "../tests/support/site.ts";

const WIDTHS = { app: 1040, overview: 720 };
const HEIGHT = 680;
const GAP = 4;

const port = await freePort();
await using server = start([BUN, "--no-install", "server.tsx"], {
  cwd: join(ROOT, "examples/hono_tailwind"),
  env: { PORT: port },
});
await server.printed(/Started/);

await using browser = await chromium.launch({
  executablePath: findProgram(CHROMIUM),
});
const page = await browser.newPage({ colorScheme: "dark" });

async function pictureOf(path: string, width: number): Promise<string> {
  await page.setViewportSize({ width, height: HEIGHT });
  await page.goto(`http://127.0.0.1:${port}${path}`);
  const png = (await page.screenshot()).toString("base64");
  return `<img src="data:image/png;base64,${png}">`;
}

const app = await pictureOf("/", WIDTHS.app);
const overview = await pictureOf("/~darkroom/", WIDTHS.overview);

await page.goto("about:blank");
await page.setViewportSize({
  width: WIDTHS.app + GAP + WIDTHS.overview,
  height: HEIGHT,
});
await page.setContent(
  `<body style="display: flex; gap: ${GAP}px; margin: 0; background: gray">${app}${overview}`,
);
await page.screenshot({ path: join(ROOT, "docs/screenshot.jpg"), quality: 82 });
