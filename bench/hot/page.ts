// A tab that tells when its DOM meets a goal, whether it reloads or not.
import type { Browser } from "./chromium.ts";
import { type Goal, probe } from "./probe.ts";

/** A blank tab that waits for `first`; bind it with `await using`. */
export async function openPage(browser: Browser, first: Goal) {
  const tab = await browser.openTab();
  await tab.send("Page.enable");
  await tab.send("Page.addScriptToEvaluateOnNewDocument", {
    source: `(${probe})(${JSON.stringify(first)})`,
  });

  /** The value of `expression`, from the next document if this one goes. */
  async function evaluate(expression: string) {
    while (true) {
      const answer = await tab.send("Runtime.evaluate", {
        expression,
        awaitPromise: true,
        returnByValue: true,
      }).catch((error) => {
        if (!/navigated|context was destroyed/.test(error.message)) throw error;
      });
      if (answer?.exceptionDetails) throw new Error(answer.result.description);
      if (answer) return answer.result.value;
    }
  }

  return {
    ...tab,
    evaluate,
    expect: (goal: Goal) => evaluate(`expect(${JSON.stringify(goal)})`),
    /** The time at which the goal was met, by the clock of `Date.now`. */
    reached: (): Promise<number> => evaluate("reached"),
    async reload() {
      // This document has met the goal, and must not answer for the next.
      await evaluate("reached = new Promise(() => {}), location.reload()");
    },
    /** The MB of the JavaScript heap after a collection. */
    async heap(): Promise<number> {
      await tab.send("HeapProfiler.collectGarbage");
      return (await tab.send("Runtime.getHeapUsage")).usedSize / 1e6;
    },
  };
}
