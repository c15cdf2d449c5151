const NORMAL_SECONDS = 8;

/** Photographic paper darkens the longer it is exposed. */
export function brightnessAfter(seconds) {
  return Math.sqrt(NORMAL_SECONDS / seconds);
}
