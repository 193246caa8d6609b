import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { FAULTS, sabotageEnv, undergo } from '../rig/faults';
import { treeOf } from '../rig/processes';
import { burst } from '../rig/stage';
import { historyOf, linuxTest, listenOn, onStage, openApp, untilPlayed } from './on-stage';

const OUTAGE = ['Earshot is not hearing', 'Earshot is hearing again'];

linuxTest.each(FAULTS)('when $name, it says so once and hears again', async (fault) => {
  const stage = await onStage();
  const listening = await listenOn(stage, [], sabotageEnv(stage));
  await undergo(fault, stage, listening);
  await stage.untilNotified(/hearing again/);
  await listening.hears();
  await stage.untilNotified(/Loud sound/);
  expect(stage.titles()).toEqual([...OUTAGE, 'Loud sound']);
  expect(await historyOf(stage)).toContainEqual(
    expect.objectContaining({ type: 'gap', durationSeconds: expect.any(Number) }),
  );
});

linuxTest(
  'an outage shows in the tray, the window and the status, with a sad tone and then a happy one',
  async () => {
    const stage = await onStage();
    const { page } = await openApp(stage);
    const [recording, healthyIcon] = [await stage.room.record(), await stage.desktop.tray.icon()];
    await stage.room.stopHiss();
    await page.getByRole('heading', { name: 'Not hearing' }).waitFor();
    await page.getByText('gives only silence').waitFor();
    await expect.poll(stage.desktop.tray.tooltip).toMatch(/Not hearing.*only silence/);
    expect(await stage.desktop.tray.icon()).not.toBe(healthyIcon);
    expect((await stage.cli('status')).stdout).toMatch(/^no-audio: .*only silence/);
    await untilPlayed(recording, 220);

    const later = await stage.room.record();
    await stage.room.startHiss();
    await untilPlayed(later, 800);
    await stage.room.play(burst());
    await stage.untilNotified(/Loud sound/);
    expect(stage.titles()).toEqual([...OUTAGE, 'Loud sound']);
  },
);

linuxTest('a sound server that is not up at login is waited for', async () => {
  const stage = await onStage({ room: { serverDown: true } });
  const listening = stage.listen();
  await listening.waitFor(({ fault }) => fault === 'server-down');
  await stage.room.start();
  await stage.untilState('listening');
  await stage.room.play(burst());
  await stage.untilNotified(/Loud sound/);
  expect(stage.titles()).toEqual([...OUTAGE, 'Loud sound']);
  expect(listening.stderr).toContain('npm run demo');
});

linuxTest('sleep is a gap, and waking opens the microphone again', async () => {
  const stage = await onStage({ settings: { 'power.keepAwake': true } });
  const { app } = await openApp(stage);
  expect(
    await app.evaluate(({ powerSaveBlocker }) => [0, 1].some((id) => powerSaveBlocker.isStarted(id))),
  ).toBe(true);
  await app.evaluate(({ powerMonitor }) => powerMonitor.emit('suspend'));
  await stage.untilStatus(({ fault }) => fault === 'asleep');
  await app.evaluate(({ powerMonitor }) => powerMonitor.emit('resume'));
  await stage.untilState('listening');
  await stage.room.play(burst());
  await stage.untilNotified(/Loud sound/);
  expect(stage.titles()).toEqual([...OUTAGE, 'Loud sound']);
  expect((await historyOf(stage)).map(({ cause }) => cause)).toContain('asleep');
});

linuxTest('headless, sleep is noticed from the clock', async () => {
  const stage = await onStage();
  const listening = await listenOn(stage);
  await sleep(3000);
  const tree = treeOf(listening.pid);
  for (const pid of tree) process.kill(pid, 'SIGSTOP');
  await sleep(6000);
  for (const pid of tree) process.kill(pid, 'SIGCONT');
  await stage.untilNotified(/hearing again/);
  await listening.hears();
  const gap = (await historyOf(stage)).find(({ cause }) => cause === 'asleep');
  expect(gap.durationSeconds).toBeGreaterThan(5);
});

linuxTest('a refused permission is named, with where to grant it', async () => {
  const stage = await onStage();
  const { app, page } = await openApp(stage);
  const setAccess = (access) =>
    app.evaluate(
      ({ systemPreferences }, answer) => void (systemPreferences.getMediaAccessStatus = () => answer),
      access,
    );
  await setAccess('denied');
  await stage.room.stopHiss();
  await page.getByText(/may not use the microphone.*privacy settings/).waitFor();
  await setAccess('granted');
  await stage.room.startHiss();
  await stage.untilState('listening');
  await stage.room.play(burst());
  expect(await stage.untilNotified(/Loud sound/)).toBeDefined();
});

linuxTest('a detector that throws is reported, and the others go on', async () => {
  const stage = await onStage({
    settings: {
      'detectors.bat.kind': 'tone',
      'detectors.bat.enabled': true,
      'detectors.bat.frequency': 40_000,
    },
  });
  const listening = await listenOn(stage);
  const status = await stage.untilStatus(({ unavailable }) => unavailable.bat);
  await listening.hears();
  expect(status.detectors).not.toContain('bat');
  expect(stage.titles().filter((title) => title.includes('bat'))).toEqual(['Not listening for: bat']);
});

linuxTest('a full disk stops no alert', async () => {
  const stage = await onStage();
  mkdirSync(join(stage.home.path, 'history'));
  mkdirSync(join(stage.home.path, 'logs'));
  for (const file of ['history/history.jsonl', 'logs/earshot.log'])
    symlinkSync('/dev/full', join(stage.home.path, file));
  await (await listenOn(stage)).hears();
  expect((await stage.untilNotified(/History is not being saved/)).body).toContain('disk is full');
  await stage.untilNotified(/Loud sound/);
});
