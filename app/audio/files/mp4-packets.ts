import type { AudioFile, ByteRange } from './audio-file';
import { children, descendant, readIndexBox, topLevelBoxes } from './mp4-boxes';

/** Flags of the tfhd and trun boxes, from ISO/IEC 14496-12, section 8.8. */
const FRAGMENT_HAS = { base: 0x1, description: 0x2, duration: 0x8, size: 0x10 };
const RUN_HAS = { offset: 0x1, firstFlags: 0x4, duration: 0x100, size: 0x200, flags: 0x400, delay: 0x800 };

/** Where a track's packets lie, by the tables in its `stbl` box. */
export function* indexedPackets(tables: Buffer | undefined): Generator<ByteRange> {
  const [sizes, runs, shortOffsets, longOffsets] = ['stsz', 'stsc', 'stco', 'co64'].map((type) =>
    descendant(tables, type),
  );
  const offsets = shortOffsets ?? longOffsets;
  if (!sizes || !runs || !offsets) return;
  const [commonSize, packetCount] = [sizes.readUInt32BE(4), sizes.readUInt32BE(8)];
  for (let chunk = 0, run = 0, packet = 0; chunk < offsets.readUInt32BE(4); chunk++) {
    // A run is a stretch of chunks that hold the same number of packets. Runs count chunks from 1.
    if (run + 1 < runs.readUInt32BE(4) && runs.readUInt32BE(8 + (run + 1) * 12) <= chunk + 1) run++;
    const last = Math.min(packetCount, packet + runs.readUInt32BE(12 + run * 12));
    let start = shortOffsets
      ? offsets.readUInt32BE(8 + chunk * 4)
      : Number(offsets.readBigUInt64BE(8 + chunk * 8));
    for (; packet < last; packet++) {
      const end = start + (commonSize || sizes.readUInt32BE(12 + packet * 4));
      yield { start, end };
      start = end;
    }
  }
}

/** The bytes taken by those of the four-byte `fields` that `flags` says are there. */
function bytesOf(flags: number, ...fields: number[]): number {
  return 4 * fields.filter((field) => flags & field).length;
}

function* packetsOfFragment(
  traf: Buffer,
  tfhd: Buffer,
  moofStart: number,
  trackSize: number,
): Generator<ByteRange> {
  const flags = tfhd.readUInt32BE(0);
  const hasBase = flags & FRAGMENT_HAS.base;
  const base = hasBase ? Number(tfhd.readBigUInt64BE(8)) : moofStart;
  const sizeAt = (hasBase ? 16 : 8) + bytesOf(flags, FRAGMENT_HAS.description, FRAGMENT_HAS.duration);
  const commonSize = flags & FRAGMENT_HAS.size ? tfhd.readUInt32BE(sizeAt) : trackSize;
  let start = base;
  for (const run of children(traf, 'trun')) {
    const has = run.readUInt32BE(0);
    if (has & RUN_HAS.offset) start = base + run.readInt32BE(8);
    const firstSizeAt = 8 + bytesOf(has, RUN_HAS.offset, RUN_HAS.firstFlags, RUN_HAS.duration);
    const rowBytes = bytesOf(has, RUN_HAS.duration, RUN_HAS.size, RUN_HAS.flags, RUN_HAS.delay);
    for (let row = 0; row < run.readUInt32BE(4); row++) {
      const end = start + (has & RUN_HAS.size ? run.readUInt32BE(firstSizeAt + row * rowBytes) : commonSize);
      yield { start, end };
      start = end;
    }
  }
}

/** Recorders that must survive being cut off write a small index before each stretch of sound. */
export async function* fragmentPackets(
  file: AudioFile,
  movie: Buffer,
  trackId: number,
): AsyncGenerator<Iterable<ByteRange>> {
  const defaults = [...children(descendant(movie, 'mvex'), 'trex')].find(
    (box) => box.readUInt32BE(4) === trackId,
  );
  if (!defaults) return;
  for await (const box of topLevelBoxes(file)) {
    if (box.type !== 'moof' || box.end === file.size) continue;
    for (const traf of children(await readIndexBox(file, box), 'traf')) {
      const tfhd = descendant(traf, 'tfhd');
      if (tfhd?.readUInt32BE(4) !== trackId) continue;
      yield packetsOfFragment(traf, tfhd, box.headerStart, defaults.readUInt32BE(16));
    }
  }
}
