// The entry to every npm script. It uses only Node's own modules, so it runs on a fresh clone.
import { spawn } from 'node:child_process';
import { lstatSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ensureElectron } from '../app/cli/electron-binary.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const TSX = 'node_modules/tsx/dist/cli.mjs';
/** @type {Record<string, { args?: string[], needsElectron?: boolean }>} */
const TASKS = {
  start: { args: ['dist/cli.js', '--foreground'] },
  demo: { args: ['dist/cli.js', '--foreground', '--demo'] },
  test: { args: ['node_modules/vitest/vitest.mjs', 'run'], needsElectron: true },
  build: {},
  bench: { args: [TSX, 'test/bench/main.ts'], needsElectron: true },
  eval: { args: [TSX, 'test/eval/main.ts'] },
  dist: { args: [TSX, 'build/package/main.ts'], needsElectron: true },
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
if (arePackagesStale()) await run('npm', ['ci'], process.platform === 'win32');
if (task.needsElectron) await ensureElectron(root);
await run(process.execPath, [TSX, 'build/bundle.ts']);
if (task.args) await run(process.execPath, [...task.args, ...extraArgs]);
