/** Resolves when the island of `marker` should mount, as its `data-when` says. */
export function whenDue(marker: HTMLElement): Promise<void> {
  return new Promise((resolve) => {
    const { when } = marker.dataset;
    if (when === "visible") whenVisible(marker, resolve);
    else if (when !== "idle") resolve();
    else if (!globalThis.requestIdleCallback) setTimeout(resolve, 200);
    else requestIdleCallback(() => resolve(), { timeout: 2000 });
  });
}

function whenVisible(marker: HTMLElement, then: () => void): void {
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    marker.hidden = true;
    then();
  });
  // The container has no layout box to observe. If none of its children has one
  // either, the marker is shown and observed.
  const children = [...marker.previousElementSibling!.children];
  marker.hidden = children.some((child) => child.getClientRects().length > 0);
  for (const each of [...children, marker]) observer.observe(each);
}
