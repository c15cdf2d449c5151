import { type Browser, launch } from "./hot/chromium.ts";
import {
  openApps,
  print,
  timeEdits,
  timeReloads,
  timeStarts,
} from "./hot/measures.ts";
import { DARKROOMS, TOOLS } from "./hot/servers.ts";
import { report } from "./support.ts";

const TITLES = {
  start: "From a fresh process to the first render",
  component: "From saving a component to its new text",
  stylesheet: "From saving its stylesheet to the new style",
  reload: "From a reload to the render",
};
type Measure = keyof typeof TITLES;

/** Darkroom's most at 1,000 components, as a share of Vite's time. */
const BARS = { start: 0.35, component: 0.5, stylesheet: 0.5, reload: 0.25 };

export async function hot(): Promise<void> {
  await using browser = await launch();

  const small = await measure(browser, 100);
  for (const name of Object.keys(TITLES) as Measure[]) {
    print(`${TITLES[name]}, at 100 components`, small[name]);
  }

  const large = await measure(browser, 1000);
  for (const name of Object.keys(TITLES) as Measure[]) {
    print(`${TITLES[name]}, at 1,000 components`, large[name], BARS[name]);
  }

  console.log("An edit at 1,000 components, against one at 100");
  for (const name of ["component", "stylesheet"] as const) {
    for (const tool of DARKROOMS) {
      report(`${tool}, ${name}`, large[name].times[tool]!, {
        base: small[name].times[tool],
      });
    }
  }

  await using apps = await openApps(browser, TOOLS, {
    components: 100,
    icon: true,
  });
  print(
    "From saving a component that imports lucide-react, at 100 components",
    await timeEdits(apps, "editComponent"),
  );
}

async function measure(browser: Browser, components: number) {
  const start = await timeStarts(browser, TOOLS, { components });
  await using apps = await openApps(browser, TOOLS, { components });
  return {
    start,
    component: await timeEdits(apps, "editComponent"),
    stylesheet: await timeEdits(apps, "editStylesheet"),
    reload: await timeReloads(apps),
  };
}
