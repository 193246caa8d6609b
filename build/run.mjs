// The entry to every npm script. It uses only Node's own modules, so it runs on a fresh clone.
import { spawn } from 'node:child_process';
import { lstatSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ensureElectron } from '../app/cli/electron-binary.mjs';
import { ensureSystemPackages } from './setup/system-packages.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const TSX = 'node_modules/tsx/dist/cli.mjs';
const hasDisplay = Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** @typedef {import('./setup/system-packages.mjs').Purpose} Purpose */
/** @type {Purpose[]} */
const TO_LISTEN = hasDisplay ? ['audio', 'electron'] : ['audio'];
/** @type {Purpose[]} */
const TO_TEST = ['audio', 'electron', 'tests', 'packaging'];

/**
 * The command line fetches Electron itself, and only if it is going to show a window.
 * @type {Record<string, { args?: string[], needs?: Purpose[], needsElectron?: boolean }>}
 */
const TASKS = {
  start: { args: ['dist/cli.js'], needs: TO_LISTEN },
  demo: { args: ['dist/cli.js', '--demo'], needs: TO_LISTEN },
  test: { args: ['node_modules/vitest/vitest.mjs', 'run'], needs: TO_TEST, needsElectron: true },
  build: {},
  bench: { args: [TSX, 'test/bench/main.ts'], needs: TO_TEST, needsElectron: true },
  eval: { args: [TSX, 'test/eval/main.ts'] },
  dist: { args: [TSX, 'build/package/main.ts'], needs: ['electron', 'packaging'], needsElectron: true },
};

/** Passes signals on, and exits with the command's code if it fails. @param {string} command @param {string[]} args */
function run(command, args, shell = false) {
  const child = spawn(command, args, { cwd: root, stdio: 'inherit', shell });
  const forward = (/** @type {NodeJS.Signals} */ signal) => child.kill(signal);
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const signal of signals) process.on(signal, forward);
  return new Promise((resolve) => {
    child.once('exit', (code, signal) => {
      if (code !== 0) process.exit(signal ? 128 + constants.signals[signal] : code);
      for (const name of signals) process.off(name, forward);
      resolve(undefined);
    });
  });
}

function arePackagesStale() {
  const optional = { throwIfNoEntry: false };
  if (lstatSync(join(root, 'node_modules'), optional)?.isSymbolicLink()) return false;
  const installedAtMs = statSync(join(root, 'node_modules/.package-lock.json'), optional)?.mtimeMs ?? 0;
  return installedAtMs < statSync(join(root, 'package-lock.json')).mtimeMs;
}

const [name, ...extraArgs] = process.argv.slice(2);
const task = TASKS[name];
if (!task) throw new Error(`Name one task of: ${Object.keys(TASKS).join(', ')}`);
const mustInstall = arePackagesStale();
/** @type {Purpose[]} */
const toCompile = mustInstall ? ['compiler', 'portaudio'] : [];
await ensureSystemPackages([...toCompile, ...(task.needs ?? [])]);
if (mustInstall) await run('npm', ['ci', '--include=dev'], process.platform === 'win32');
if (task.needsElectron) await ensureElectron(root);
await run(process.execPath, [TSX, 'build/bundle.ts']);
if (task.args) await run(process.execPath, [...task.args, ...extraArgs]);
