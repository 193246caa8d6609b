import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { _electron } from 'playwright-core';
import { ensureElectron } from '../../app/cli/electron-binary.mjs';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli.js');
/** A test must never reach the desktop or keyring of whoever runs it. */
const ISOLATED = { DISPLAY: '', WAYLAND_DISPLAY: '', DBUS_SESSION_BUS_ADDRESS: '', EARSHOT_KEYRING: 'off' };

export const environmentWith = (env) => ({ ...process.env, ...ISOLATED, ...env });

export function createHome() {
  const path = mkdtempSync(join(tmpdir(), 'earshot-home-'));
  return {
    path,
    env: { EARSHOT_HOME: path },
    remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 5 }),
  };
}

/** Polls until `read` gives something, and returns that. */
export async function until(read, describe = () => String(read), timeoutMs = 30_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(15)) {
    const found = await read();
    if (found) return found;
  }
  throw new Error(`Waited in vain for ${describe()}`);
}

export function spawnProgram([program, ...args], env, options = {}) {
  const child = spawn(program, args, { env: environmentWith(env), ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const kill = () => child.kill();
  process.once('exit', kill);
  const closed = once(child, 'close').finally(() => process.off('exit', kill));
  const stop = async () => {
    kill();
    return (await closed)[0];
  };
  return { child, output, closed, stop };
}

export async function runCli(args, env = {}) {
  const { output, closed } = spawnProgram([process.execPath, CLI, ...args], env);
  const [code] = await closed;
  return { code, ...output };
}

export function startListening(args, env) {
  const { child, output, stop } = spawnProgram([process.execPath, CLI, 'listen', '--json', ...args], env);
  const records = [];
  createInterface(child.stdout).on('line', (line) => records.push(JSON.parse(line)));
  return {
    records,
    pid: child.pid,
    get stderr() {
      return output.stderr;
    },
    waitFor: (predicate, timeoutMs) =>
      until(
        () => records.find(predicate),
        () => `${predicate} in\n${output.stdout}${output.stderr}`,
        timeoutMs,
      ),
    stop,
  };
}

export async function electronCommand() {
  const { executable, args } = await ensureElectron(ROOT);
  return [executable, ...args, ROOT];
}

export async function launchApp(env, args = []) {
  const [executablePath, ...leading] = await electronCommand();
  return _electron.launch({
    executablePath,
    args: [...leading, ...args],
    env: environmentWith(env),
    colorScheme: null,
  });
}

/** The serious and critical findings of axe. It is evaluated, since the page's policy lets no script be added. */
export async function checkAccessibility(page) {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate('axe.run({ preload: false })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
}
