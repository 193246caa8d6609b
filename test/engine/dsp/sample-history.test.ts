import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SampleHistory } from '../../../app/engine/dsp/sample-history';
import { chunkSizes, cut } from './chunks';

const CAPACITY = 20;

test('it always holds the end of the stream, after silence', () => {
  const stream = Float32Array.from({ length: 150 }, (_, n) => n + 1);
  fc.assert(
    fc.property(chunkSizes(3 * CAPACITY), fc.nat(CAPACITY), (sizes, ago) => {
      const history = new SampleHistory(CAPACITY);
      const seen = Array(CAPACITY).fill(0);
      for (const chunk of cut(stream, sizes)) {
        history.append(chunk);
        seen.push(...chunk);
        expect([...history.latest(CAPACITY - ago, ago)]).toEqual(seen.slice(-CAPACITY, seen.length - ago));
      }
    }),
    { seed: 1 },
  );
});

test('asking for more than it keeps is an error', () => {
  expect(() => new SampleHistory(CAPACITY).latest(CAPACITY, 1)).toThrow(RangeError);
});
