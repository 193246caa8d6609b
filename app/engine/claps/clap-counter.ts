/** Gathers claps into series, by ESPHomeClapper's timing rules. */
export class ClapCounter {
  /** Claps in the series so far. */
  count = 0;
  private lastSeconds = -Infinity;

  constructor(
    private readonly minimumGapSeconds: number,
    private readonly maximumGapSeconds: number,
    private readonly wanted: number,
  ) {}

  add(timeSeconds: number): void {
    const isTooEarly = timeSeconds - this.lastSeconds < this.minimumGapSeconds;
    this.count = isTooEarly && this.count > 0 && this.count < this.wanted ? 0 : this.count + 1;
    this.lastSeconds = timeSeconds;
  }

  /** Ends the series once the quiet has lasted. Returns true if it had the wanted number of claps. */
  expire(timeSeconds: number): boolean {
    if (timeSeconds - this.lastSeconds <= this.maximumGapSeconds) return false;
    const isComplete = this.count === this.wanted;
    this.count = 0;
    return isComplete;
  }
}
