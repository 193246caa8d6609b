import { SILENCE_DBFS } from '../../engine/dsp/decibels';

export const TRAIL_SLOT_MS = 100;
const SLOTS = 640;
const FLOOR = 2 * SLOTS;

/** The last minute's levels, in memory that a worker writes and the listener reads only when asked. */
export class LevelTrail {
  /** For each slot its number since 1970 and its level; then the room's floor. */
  private readonly values: Float64Array;

  constructor(readonly buffer = new SharedArrayBuffer((FLOOR + 1) * Float64Array.BYTES_PER_ELEMENT)) {
    this.values = new Float64Array(buffer);
  }

  get floorDbfs(): number {
    return this.values[FLOOR] || SILENCE_DBFS;
  }

  record(at: number, levelDbfs: number, floorDbfs: number): void {
    const slot = Math.floor(at / TRAIL_SLOT_MS);
    const index = 2 * (slot % SLOTS);
    this.values[index + 1] =
      this.values[index] === slot ? Math.max(levelDbfs, this.values[index + 1]) : levelDbfs;
    this.values[index] = slot;
    this.values[FLOOR] = floorDbfs;
  }

  /** The highest level in each slot of the last `spanMs`, oldest first; null where nothing was heard. */
  recent(spanMs: number, now = Date.now()): (number | null)[] {
    const count = Math.min(SLOTS, Math.round(spanMs / TRAIL_SLOT_MS));
    const first = Math.floor(now / TRAIL_SLOT_MS) - count + 1;
    return Array.from({ length: count }, (_, n) => {
      const index = 2 * ((first + n) % SLOTS);
      return this.values[index] === first + n ? this.values[index + 1] : null;
    });
  }
}
