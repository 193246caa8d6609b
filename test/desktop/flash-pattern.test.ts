import { expect, test } from 'vitest';
import { flashPattern } from '../../app/desktop/windows/flash-pattern';

test('no flash follows another within a third of a second, even when patterns run back to back', () => {
  const pattern = flashPattern(false);
  expect(pattern.length % 2).toBe(0);
  for (let lit = 0; lit < pattern.length; lit += 2)
    expect(pattern[lit] + pattern[lit + 1]).toBeGreaterThan(1000 / 3);
});

test('with reduced motion there is one steady glow', () => {
  expect(flashPattern(true)).toHaveLength(2);
});
