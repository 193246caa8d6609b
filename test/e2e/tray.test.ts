import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { environmentWith, spawnProgram, until } from '../rig/earshot';
import { recordingPids } from '../rig/faults';
import { burst } from '../rig/stage';
import { linuxTest, onStage, openApp } from './on-stage';

const checked = async ({ desktop }, label) =>
  (await desktop.tray.menu()).find((entry) => entry.label === label).checked;

linuxTest('a sound becomes one notification with its time and level, with the window closed', async () => {
  const stage = await onStage({ settings: { 'detectors.loud.name': '<b>Bang</b> & co' } });
  const { page } = await openApp(stage);
  await page.close();
  await stage.room.play(burst());
  const { summary, body } = await stage.untilNotified(/Bang/);
  expect([summary, body]).toEqual([
    '<b>Bang</b> & co',
    expect.stringMatching(/^Heard at \d\d:\d\d:\d\d, -\d+\.\d dBFS$/),
  ]);
  await expect.poll(stage.desktop.tray.tooltip).toContain('Alert:');
  await stage.untilStatus(({ sounding }) => sounding.length === 0);
  await stage.room.play(burst());
  await stage.untilStatus(({ sounding }) => sounding.length === 1);
  expect(stage.titles()).toHaveLength(1);
});

linuxTest(
  'a notification service that hangs holds nothing up; a click on a notification shows the window',
  async () => {
    const stage = await onStage({ settings: { 'detectors.loud.cooldownSeconds': 0 } });
    const app = await stage.launch(['--hidden']);
    await stage.untilState('listening');
    stage.desktop.hangNotifications(true);
    await stage.room.play(burst());
    await stage.untilStatus(({ sounding }) => sounding.length === 1);
    const { state, outputs } = await stage.untilStatus(
      ({ outputs }) => outputs.notification.condition === 'failing',
    );
    expect([state, outputs.notification.summary]).toEqual([
      'listening',
      expect.stringContaining('did not answer'),
    ]);

    stage.desktop.hangNotifications(false);
    await stage.room.play(burst());
    await stage.untilStatus(({ outputs }) => outputs.notification.condition === 'ready');
    expect(app.windows()).toEqual([]);
    stage.desktop.clickNotification(stage.desktop.notifications.length);
    await (await app.firstWindow()).getByRole('heading', { name: 'Listening' }).waitFor();
  },
);

linuxTest('the menu pauses, mutes, follows a mute made elsewhere, snoozes and quits', async () => {
  const stage = await onStage();
  const { app } = await openApp(stage);
  const { tray } = stage.desktop;
  const icons = new Set([await tray.icon()]);

  await tray.click('Listening');
  await expect.poll(tray.tooltip).toContain('Paused');
  await expect.poll(() => recordingPids(stage.room)).toEqual([]);
  icons.add(await tray.icon());
  await tray.click('Listening');
  await expect.poll(tray.tooltip).toContain('Listening on mic');

  await tray.click('Mute microphone');
  await expect.poll(tray.tooltip).toContain('muted');
  expect(await stage.room.pactl('get-source-mute', 'mic')).toBe('Mute: yes');
  expect(await checked(stage, 'Mute microphone')).toBe(true);
  expect(icons.add(await tray.icon()).size).toBe(3);
  await stage.room.pactl('set-source-mute', 'mic', '0');
  await expect.poll(tray.tooltip).toContain('Listening on mic');
  expect(await checked(stage, 'Mute microphone')).toBe(false);

  await tray.click('For 1 hour');
  await stage.untilStatus(({ snoozedUntil }) => snoozedUntil);
  await stage.room.play(burst());
  await stage.untilStatus(({ sounding }) => sounding.length === 1);
  expect(stage.titles()).toEqual([]);

  await Promise.all([app.waitForEvent('close'), tray.click('Quit')]);
  expect(await recordingPids(stage.room)).toEqual([]);
});

linuxTest('with no tray, a second launch shows the window; and the shortcut pauses', async () => {
  const stage = await onStage({ desktop: { hasTray: false } });
  const app = await stage.launch(['--hidden']);
  await stage.untilState('listening');
  expect(app.windows()).toEqual([]);
  expect((await stage.cli()).code).toBe(0);
  await (await app.firstWindow()).getByRole('heading', { name: 'Listening' }).waitFor();
  execFileSync('xdotool', ['key', 'ctrl+alt+shift+e'], { env: environmentWith(stage.env) });
  await stage.untilState('paused');
});

linuxTest('"Start at login" writes an entry that starts it hidden and listening', async () => {
  const stage = await onStage();
  await openApp(stage);
  const folder = join(stage.env.XDG_CONFIG_HOME, 'autostart');
  await stage.desktop.tray.click('Start at login');
  const entries = () =>
    readdirSync(stage.env.XDG_CONFIG_HOME).includes('autostart')
      ? readdirSync(folder).filter((name) => name.endsWith('.desktop'))
      : [];
  const [, command] = /^Exec=(.*)$/m.exec(
    readFileSync(join(folder, await until(() => entries()[0])), 'utf8'),
  );
  await stage.cli('kill');

  stage.onClose(spawnProgram(['sh', '-c', `exec ${command}`], { ...stage.env, EARSHOT_HOME: '' }).stop);
  expect((await stage.untilState('listening')).mode).toBe('tray');
  await stage.cli('config', 'set', 'autostart', 'false');
  expect(entries()).toEqual([]);
});
