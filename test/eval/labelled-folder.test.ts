import { mkdirSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { expect, test } from 'vitest';
import { encodeWav } from '../../app/audio/files/wav-encoder';
import { scratchFolder } from '../audio/files/make-files';
import { clapsAt } from '../support/clap-signals';
import { join, RATE, silence, sine } from '../support/signals';
import { scoreFolder } from './labelled-folder';
import { formatTable } from './table';

const { folder, save } = scratchFolder();
const bang = join(sine(300, 0.9, 0.5), silence(3.5));

for (const [label, recordings] of Object.entries({
  loud: [bang, silence(4)],
  'Clap double': [join(clapsAt([0, 400]), silence(0.6))],
  kitchen: [join(bang, bang, silence(24))],
})) {
  mkdirSync(joinPath(folder, label));
  recordings.forEach((samples, n) => save(`${label}/${n}.wav`, encodeWav({ samples, sampleRate: RATE })));
}
save('kitchen/notes.txt', 'Recorded on Monday.');

const score = (ids, warn = () => {}) => scoreFolder({ folder, ids, modelsFolder: folder, warn });

test('hits count by label or alias, all else is a false alert, and a stray file is only a warning', async () => {
  const warnings = [];
  expect(await score(['loud', 'double_clap'], (line) => warnings.push(line))).toMatchObject([
    {
      detector: 'loud',
      hits: '1 of 2 (50 %)',
      'false alerts': 2,
      'false alerts an hour': expect.closeTo(200),
    },
    { detector: 'double_clap', hits: '1 of 1 (100 %)', 'false alerts': 0 },
  ]);
  expect(warnings).toEqual([expect.stringMatching(/notes.txt: this is text/)]);
});

test('a detector that cannot run is refused', async () => {
  await expect(score(['lowd'])).rejects.toThrow(/"lowd" is not one of loud/);
  await expect(score(['dog_bark'])).rejects.toThrow(/needs the sound model/);
});

test('rows print as a Markdown table', () => {
  expect(formatTable('Title', [{ name: 'a|b', share: 1 / 3 }])).toBe(
    '### Title\n\n| name | share |\n| ---- | ----- |\n| a\\|b | 0.33  |\n',
  );
});
