import { launch } from "./hot/chromium.ts";
import { openApps, print, timeEdits } from "./hot/measures.ts";
import { DARKROOMS } from "./hot/servers.ts";

/** Darkroom's most, as a share of Vite's time. */
const BAR = 1;

export async function tailwind(): Promise<void> {
  await using browser = await launch();
  for (const components of [100, 1000]) {
    await using apps = await openApps(browser, ["Vite on Node", ...DARKROOMS], {
      components,
      tailwind: true,
    });
    const size = `at ${components.toLocaleString("en")} components`;
    print(
      `From adding a Tailwind class to its style, ${size}`,
      await timeEdits(apps, "addClass"),
      BAR,
    );
    print(
      `From replacing a Tailwind class to the new style, ${size}`,
      await timeEdits(apps, "replaceClass"),
      BAR,
    );
  }
}
