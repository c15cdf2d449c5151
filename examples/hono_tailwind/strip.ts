/** What the enlarger's timer can be set to, in seconds. */
export const TIMER = { min: 1, max: 120 };

/** The steps on offer, by how many of them make a stop. */
export const STEPS = { 1: "1", 2: "1/2", 3: "1/3", 4: "1/4" };

/** The exposure that prints the negative as it is drawn. */
const IDEAL_SECONDS = 12;

export type Strip = ReturnType<typeof testStrip>;

/** Five exposures around a time. A stop doubles the light. */
export function testStrip(query: { seconds?: string; steps?: string }) {
  const seconds = onTimer(Number(query.seconds) || IDEAL_SECONDS);
  const steps = Object.keys(STEPS).find((each) => each === query.steps) ?? "2";
  const bands = [-2, -1, 0, 1, 2].map((offset) => {
    const time = onTimer(seconds * 2 ** (offset / Number(steps)));
    // Paper darkens with light, but not in proportion.
    return { offset, time, brightness: (IDEAL_SECONDS / time) ** 0.75 };
  });
  return { seconds, steps, bands };
}

function onTimer(seconds: number): number {
  const tenths = Math.round(seconds * 10) / 10;
  return Math.min(Math.max(tenths, TIMER.min), TIMER.max);
}
