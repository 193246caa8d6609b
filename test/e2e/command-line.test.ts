import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CLI, spawnProgram, until } from '../rig/earshot';
import { recordingPids } from '../rig/faults';
import { burst } from '../rig/stage';
import { historyOf, linuxTest, listenOn, onStage } from './on-stage';

function start(stage, args, env = {}) {
  const started = spawnProgram([process.execPath, CLI, ...args], { ...stage.env, ...env });
  stage.onClose(started.stop);
  return {
    ...started,
    prints: (pattern) =>
      until(
        () => pattern.test(started.output.stdout),
        () => `${pattern} in ${JSON.stringify(started.output)}`,
      ),
  };
}

linuxTest('"earshot -t 0.2 l" does what micnot did, and "k" stops it', async () => {
  const stage = await onStage();
  const { prints, closed } = start(stage, ['-t', '0.2', 'l']);
  await prints(/Listening on mic/);
  await stage.room.play(burst(0.4, 0.35));
  await prints(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d {2}Loud sound .*RMS 0\.2\d\d/m);
  expect((await stage.cli('k')).code).toBe(0);
  expect((await closed)[0]).toBe(0);
  expect((await stage.cli('status')).code).toBe(3);
  expect((await stage.cli('config', 'get', 'detectors.loud.threshold')).stdout).toBe('0.3\n');
});

linuxTest('--json prints the records of the contract, and the history keeps them', async () => {
  const stage = await onStage();
  const listening = await listenOn(stage, ['--threshold=-25dB', '--detect', 'loud']);
  const detection = await listening.hears(() => stage.room.play(burst(0.4, 0.2)));
  await listening.waitFor(({ type }) => type === 'end');
  expect(listening.records.map(({ type, state }) => state ?? type)).toEqual([
    'starting',
    'listening',
    'detection',
    'end',
  ]);
  expect(Object.keys(detection)).toEqual(['type', 'detector', 'time', 'levelDbfs', 'confidence', 'at']);
  expect(await historyOf(stage)).toMatchObject([
    { detector: 'loud', at: detection.at, durationSeconds: expect.closeTo(2.4, 0) },
  ]);
  expect((await stage.cli('history', '--csv')).stdout).toContain(`detection,${detection.at}`);
});

linuxTest('commands control the running instance, and return once it is done', async () => {
  const stage = await onStage();
  const listening = await listenOn(stage);
  const after = async (...args) => {
    expect((await stage.cli(...args)).code).toBe(0);
    const { state } = JSON.parse((await stage.cli('status', '--json')).stdout);
    return [
      state,
      (await recordingPids(stage.room)).length,
      await stage.room.pactl('get-source-mute', 'mic'),
    ];
  };
  expect(await after('pause')).toEqual(['paused', 0, 'Mute: no']);
  expect(await after('toggle')).toEqual(['listening', 1, 'Mute: no']);
  expect(await after('mute')).toEqual(['muted', 1, 'Mute: yes']);
  expect(await after('unmute')).toEqual(['listening', 1, 'Mute: no']);
  await stage.cli('config', 'set', 'input.muteOnPause', 'true');
  expect(await after('pause')).toEqual(['paused', 0, 'Mute: yes']);
  expect(await after('resume')).toEqual(['listening', 1, 'Mute: no']);
  await stage.cli('config', 'set', 'detectors.loud.threshold', '-30dB');
  await listening.hears(() => stage.room.play(burst(0.4, 0.1)));
  expect(stage.titles().filter((title) => title !== 'Loud sound')).toEqual([]);

  expect(statSync(join(stage.home.path, 'run')).mode & 0o077).toBe(0);
  expect(await stage.cli('listen')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already running'),
  });
  expect(JSON.parse((await stage.cli('devices', '--json')).stdout).inputs[0]).toMatchObject({
    id: 'mic',
    default: true,
  });
});

linuxTest(
  'with no display it says so and listens, and the demo is marked and kept out of the history',
  async () => {
    const stage = await onStage({ room: { serverDown: true } });
    const { prints, output } = start(stage, ['--demo'], { DISPLAY: '' });
    await prints(/Demo: Loud sound/);
    expect(output.stderr).toContain('no display');
    expect((await historyOf(stage)).map(({ type }) => type)).not.toContain('detection');
  },
);

linuxTest('damaged settings stop nothing, are named, and are left as they are', async () => {
  const stage = await onStage();
  const [path, damaged] = [
    join(stage.home.path, 'settings.json'),
    '\uFEFF{"playback": {"mode": "yell"}, "detectors": {"loud": {"threshold": 0.1}}}',
  ];
  writeFileSync(path, damaged);
  await (await listenOn(stage)).hears(() => stage.room.play(burst(0.4, 0.2)));
  expect((await stage.untilNotified(/settings/)).body).toContain('playback.mode');
  expect(readFileSync(path, 'utf8')).toBe(damaged);
});

linuxTest('diagnostics and the log hold no secret', async () => {
  const stage = await onStage();
  await listenOn(stage);
  await stage.cli('config', 'set', 'mqtt.password', 'whispered');
  const [diagnostics, settings] = [await stage.cli('diagnostics'), await stage.cli('config', 'get')];
  expect(diagnostics.stdout).toContain('mqtt.password = (set)');
  expect(
    diagnostics.stdout + settings.stdout + readFileSync(join(stage.home.path, 'logs/earshot.log'), 'utf8'),
  ).not.toContain('whispered');
});
