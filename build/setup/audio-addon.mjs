import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { npm } from './commands.mjs';
import { ensureSystemPackages } from './system-packages.mjs';

/** naudiodon brings no PortAudio for Linux arm64 or Apple Silicon, so its own build is of no use there. */
export const NEEDS_SYSTEM_PORTAUDIO = process.arch === 'arm64' && process.platform !== 'win32';

export const naudiodonFolder = () =>
  dirname(createRequire(import.meta.url).resolve('naudiodon/package.json'));
export const addonPath = () => join(naudiodonFolder(), 'build/Release/naudiodon.node');

/** The folder of Homebrew's PortAudio. */
export function homebrewPortAudio() {
  const prefix = spawnSync('brew', ['--prefix', 'portaudio'], { encoding: 'utf8' }).stdout?.trim();
  if (prefix && existsSync(join(prefix, 'lib/libportaudio.dylib'))) return join(prefix, 'lib');
  throw new Error('Earshot needs PortAudio on Apple Silicon. Install it with:\n\n  brew install portaudio\n');
}

/** Its own build also fails on Linux in a folder with a space in its path. @param {string} folder */
export const canNaudiodonBuildItselfIn = (folder) =>
  !NEEDS_SYSTEM_PORTAUDIO && !(process.platform === 'linux' && /\s/.test(folder));

function linkSettings() {
  if (process.platform === 'darwin') return { libraries: [`-L${homebrewPortAudio()}`, '-lportaudio'] };
  if (NEEDS_SYSTEM_PORTAUDIO) return { libraries: ['-lportaudio'] };
  const library = `portaudio/${process.arch === 'arm' ? 'bin_armhf' : 'bin'}/libportaudio.so.2`;
  return {
    // The linker runs in build/.
    libraries: [`../${library}`, "-Wl,-rpath,'$$ORIGIN'"],
    copies: [{ destination: 'build/Release', files: [library] }],
  };
}

/** Replaces naudiodon's build description with one that has neither fault. */
function mendBuild() {
  const path = join(naudiodonFolder(), 'binding.gyp');
  const target = {
    target_name: 'naudiodon',
    sources: readFileSync(path, 'utf8').match(/src\/\w+\.cc/g),
    include_dirs: ['portaudio/include'],
    cflags_cc: ['-w'],
    'cflags_cc!': ['-fno-rtti', '-fno-exceptions'],
    xcode_settings: { GCC_ENABLE_CPP_RTTI: 'YES', GCC_ENABLE_CPP_EXCEPTIONS: 'YES' },
    ...linkSettings(),
  };
  writeFileSync(path, JSON.stringify({ targets: [target] }, null, 2));
}

/** Tried in another process, since a wrongly linked addon can crash the one that loads it. */
function loads() {
  const script = "process.dlopen({ exports: {} }, process.argv[1], require('os').constants.dlopen.RTLD_NOW)";
  return spawnSync(process.execPath, ['-e', script, addonPath()]).status === 0;
}

/** Compiles the addon if npm did not, or if it no longer loads, as after its folder was moved. */
export async function ensureAudioAddon() {
  if (loads()) return;
  await ensureSystemPackages(['compiler']);
  if (!canNaudiodonBuildItselfIn(naudiodonFolder())) mendBuild();
  console.error('Compiling the audio library. This happens once.');
  await npm(['run', 'install', '--loglevel=error'], naudiodonFolder());
  if (!loads()) throw new Error(`${addonPath()} was compiled, but cannot be loaded.`);
}
