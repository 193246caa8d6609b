/** Times of light and dark in turn, in milliseconds. Under two flashes a second: more than three can cause seizures. */
export function flashPattern(prefersReducedMotion: boolean): number[] {
  return prefersReducedMotion ? [1500, 500] : [250, 350, 250, 350, 250, 350];
}
