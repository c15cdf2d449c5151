/** An element to wait for, with the text or the `order` that it must have. */
export interface Goal {
  selector: string;
  text?: string;
  order?: string;
}

/**
 * Runs in each document before its scripts. It sets `reached` to a promise of
 * the time at which the goal is met, and `expect` to a function that sets the
 * next goal. The goal is stored, so a reload carries on waiting for it.
 */
export function probe(first: Goal): void {
  function watch({ selector, text, order }: Goal): void {
    const { promise, resolve } = Promise.withResolvers<number>();
    Object.assign(globalThis, { reached: promise });

    function check() {
      const element = document.querySelector(selector);
      if (!element || text && element.textContent !== text) return;
      if (order && getComputedStyle(element).order !== order) return;
      resolve(Date.now());
      observer.disconnect();
      document.removeEventListener("load", check, true);
      clearInterval(timer);
    }

    const observer = new MutationObserver(check);
    observer.observe(document, {
      subtree: true,
      childList: true,
      characterData: true,
      attributeFilter: ["class"],
    });
    document.addEventListener("load", check, true);
    // A change through the CSSOM has no event. Reading a clean style is cheap.
    const timer = order ? setInterval(check, 4) : undefined;
  }

  function expect(goal: Goal): void {
    sessionStorage.goal = JSON.stringify(goal);
    watch(goal);
  }

  Object.assign(globalThis, { expect });
  watch(sessionStorage.goal ? JSON.parse(sessionStorage.goal) : first);
}
