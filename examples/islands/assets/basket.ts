// A module runs once on a page, so all the islands there share this basket.
import { useSyncExternalStore } from "react";

let prices: Readonly<Record<string, number>> = {};
const listeners = new Set<() => void>();
const EMPTY = prices;

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** The price of each print that is ordered, by its title. */
export function useBasket(): typeof prices {
  return useSyncExternalStore(subscribe, () => prices, () => EMPTY);
}

/** Puts a print into the basket, or takes it out. */
export function toggle(title: string, price: number): void {
  const { [title]: ordered, ...others } = prices;
  prices = ordered === undefined ? { ...others, [title]: price } : others;
  for (const listener of listeners) listener();
}
