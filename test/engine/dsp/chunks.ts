import fc from 'fast-check';

export const chunkSizes = (max) => fc.array(fc.integer({ min: 1, max }), { minLength: 1, maxLength: 6 });

/** Cuts samples into chunks, going round the given sizes. */
export function* cut(samples, sizes) {
  for (let at = 0, turn = 0; at < samples.length; turn++) {
    yield samples.subarray(at, (at += sizes[turn % sizes.length]));
  }
}
