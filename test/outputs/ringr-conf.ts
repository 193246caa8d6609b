import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Writes a ringr.conf that listens for 1000 Hz, with these lines for its notifier. */
export function writeRingrConf(folder, ...notifier) {
  const path = join(folder, 'ringr.conf');
  const detector = ['device: 0', 'threshold: 65', 'frequency: 1000', 'gain: 200'];
  const timing = ['peak_duration: 0.5', 'acceptance_ratio: 70', 'cooldown: 2'];
  writeFileSync(path, ['[detector]', ...detector, ...timing, '[notifier]', ...notifier].join('\n'));
  return path;
}
