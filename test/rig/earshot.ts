import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { _electron } from 'playwright-core';
import { ensureElectron } from '../../app/cli/electron-binary.mjs';

type Env = Record<string, string>;
type Line = Record<string, unknown>;
const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export function createHome() {
  const path = mkdtempSync(join(tmpdir(), 'earshot-home-'));
  return { path, env: { EARSHOT_HOME: path }, remove: () => rmSync(path, { recursive: true, force: true }) };
}

function spawnCli(args: string[], env: Env) {
  const child = spawn(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], { env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const kill = () => child.kill();
  process.once('exit', kill);
  const closed = once(child, 'close').finally(() => process.off('exit', kill));
  return { child, output, closed };
}

export async function runCli(args: string[], env: Env = {}) {
  const { output, closed } = spawnCli(args, env);
  const [code] = await closed;
  return { code, ...output };
}

export function startListening(args: string[], env: Env) {
  const { child, output, closed } = spawnCli(['listen', '--json', ...args], env);
  const records: Line[] = [];
  createInterface(child.stdout).on('line', (line) => records.push(JSON.parse(line)));
  return {
    records,
    pid: child.pid,
    get stderr() {
      return output.stderr;
    },
    async waitFor(predicate: (record: Line) => unknown, timeoutMs = 30_000) {
      for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(10)) {
        const record = records.find(predicate);
        if (record) return record;
      }
      throw new Error(`No such record came:\n${output.stdout}${output.stderr}`);
    },
    async stop() {
      child.kill();
      await closed;
    },
  };
}

export async function launchApp(env: Env, args: string[] = []) {
  const electron = await ensureElectron(ROOT);
  return _electron.launch({ executablePath: electron.executable, args: [...electron.args, ROOT, ...args], env: { ...(process.env as Env), ...env } });
}
