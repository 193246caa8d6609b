import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

const run = promisify(execFile);
const RATE = 48_000;
// Uniform noise of this peak is about -66 dBFS. An idle sink gives zeros, like a muted microphone.
const HISS_PEAK = 0.00087;
const HISS = Float32Array.from({ length: RATE * 10 }, () => (Math.random() * 2 - 1) * HISS_PEAK);
const bytesOf = (samples: Float32Array) =>
  Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);

/** A private PulseAudio in which `mic` hears the sink `room`, and `headphones` is the default output. */
export async function startRoom({ serverDown = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'earshot-room-'));
  const socket = join(folder, 'native');
  const env = { XDG_RUNTIME_DIR: folder, XDG_CONFIG_HOME: folder, PULSE_SERVER: `unix:${socket}` };
  const options = {
    env: { ...process.env, ...env, HOME: folder, LC_ALL: 'C', DBUS_SESSION_BUS_ADDRESS: 'disabled:' },
  };
  for (const name of ['alsa', 'pulse']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'alsa/asoundrc'), 'pcm.!default { type pulse }\nctl.!default { type pulse }\n');
  writeFileSync(join(folder, 'pulse/client.conf'), 'autospawn = no\n');
  const children = new Set<ChildProcess>();
  let server: ChildProcess | undefined;
  let hiss: ChildProcess | undefined;

  function launch(command: string, args: string[]) {
    const child = spawn(command, args, { ...options, stdio: ['pipe', 'pipe', 'ignore'] });
    child.stdin.on('error', () => undefined);
    children.add(child.once('exit', () => children.delete(child)));
    return child;
  }
  async function end(child?: ChildProcess) {
    if (child && children.has(child) && child.kill('SIGKILL')) await once(child, 'exit');
  }
  const pactl = async (...args: string[]) => (await run('pactl', args, options)).stdout.trim();
  const stream = (mode: string, device: string, rate = RATE, channels = 1, latencyMs = 40) =>
    launch('pacat', [
      mode,
      '--raw',
      '--format=float32le',
      `--device=${device}`,
      `--rate=${rate}`,
      `--channels=${channels}`,
      `--latency-msec=${latencyMs}`,
    ]);

  async function startHiss() {
    await end(hiss);
    const { stdin } = (hiss = stream('--playback', 'room', RATE, 1, 500));
    const feed = () => stdin.write(bytesOf(HISS.subarray(Math.floor(Math.random() * RATE * 5))));
    stdin.on('drain', feed);
    feed();
  }
  async function start() {
    await end(server);
    rmSync(socket, { force: true });
    const modules = [
      `module-null-sink sink_name=room rate=${RATE} norewinds=1`,
      `module-null-sink sink_name=headphones rate=${RATE} norewinds=1`,
      'module-remap-source master=room.monitor source_name=mic',
      `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
    ];
    server = launch('pulseaudio', [
      '-n',
      '--daemonize=no',
      '--use-pid-file=no',
      '--exit-idle-time=-1',
      ...modules.map((module) => `--load=${module}`),
    ]);
    for (let tries = 0; !(await pactl('info').catch(() => '')); tries++) {
      if (tries > 200) throw new Error('PulseAudio did not start');
      await sleep(50);
    }
    await pactl('set-default-source', 'mic');
    await pactl('set-default-sink', 'headphones');
    await startHiss();
  }
  function cleanUp() {
    for (const child of children) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  }
  process.once('exit', cleanUp);
  if (!serverDown) await start();

  return {
    env,
    pactl,
    start,
    startHiss,
    stopHiss: () => end(hiss),
    kill: () => end(server),
    freeze: () => server?.kill('SIGSTOP'),
    thaw: () => server?.kill('SIGCONT'),
    playFile: (path: string) => run('paplay', ['--device=room', path], options),
    async play(samples: Float32Array, { rate = RATE, channels = 1, sink = 'room' } = {}) {
      const player = stream('--playback', sink, rate, channels);
      player.stdin.end(bytesOf(samples));
      const [code] = await once(player, 'exit');
      if (code !== 0) throw new Error(`Could not play into ${sink}`);
    },
    async stop() {
      await Promise.all([...children].map(end));
      process.off('exit', cleanUp);
      cleanUp();
    },
  };
}
