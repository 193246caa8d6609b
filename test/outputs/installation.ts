import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { SettingsStore } from '../../app/settings/settings-store';
import { runCli, startListening } from '../rig/earshot';
import { startRoom } from '../rig/room';
import { sine } from '../support/signals';
import { makeHome } from './host';

export const BANG = sine(440, 0.8, 0.5, 48_000);

/** The built program with a folder and a virtual room of its own, which go when the test ends. */
export async function install(settings = {}) {
  vi.stubEnv('EARSHOT_KEYRING', 'off');
  const home = makeHome();
  const room = await startRoom();
  onTestFinished(() => room.stop());
  const env = { ...room.env, EARSHOT_HOME: home.folder, DBUS_SESSION_BUS_ADDRESS: 'disabled:' };
  await new SettingsStore(home).set({ 'playback.mode': 'off', ...settings });
  return {
    home,
    room,
    run: (...args) => runCli(args, env),
    async listen(...args) {
      const listener = startListening(args, env);
      onTestFinished(() => listener.stop());
      await listener.waitFor(({ state }) => state === 'listening');
      return listener;
    },
    /** A ringr.conf that listens for 1000 Hz, with these lines for its notifier. */
    writeRingrConf(...notifier) {
      const path = join(home.folder, 'ringr.conf');
      const detector = 'device: 0,threshold: 65,peak_duration: 0.5,frequency: 1000,gain: 200,cooldown: 2';
      const lines = ['[detector]', ...detector.split(','), 'acceptance_ratio: 70', '[notifier]', ...notifier];
      writeFileSync(path, lines.join('\n'));
      return path;
    },
  };
}
