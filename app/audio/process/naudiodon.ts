import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { distPath } from '../../settings/bundle-paths';

export interface PortAudioDevice {
  id: number;
  name: string;
  hostAPIName: string;
  maxInputChannels: number;
  maxOutputChannels: number;
  defaultSampleRate: number;
}

export interface PortAudioListing {
  devices: PortAudioDevice[];
  defaultInput: number;
  defaultOutput: number;
}

export interface StreamOptions {
  deviceId: number;
  sampleRate: number;
  channelCount: number;
  framesPerBuffer: number;
  maxQueue: number;
}

export interface NativeStream {
  start(): void;
  read(bytes: number): Promise<{ buf?: Buffer; err?: Error; finished?: boolean }>;
  write(chunk: Buffer): Promise<Error | undefined>;
}

interface Addon {
  getDevices(): PortAudioDevice[];
  getHostAPIs(): {
    defaultHostAPI: number;
    HostAPIs: { name: string; defaultInput: number; defaultOutput: number }[];
  };
  create(options: object): NativeStream;
}

const FLOAT_32 = 1;

/** naudiodon's addon, loaded directly: its JavaScript needs segfault-handler, which cannot run in Electron. */
export class Naudiodon {
  private readonly addon: Addon;

  constructor() {
    const packaged = distPath('native', 'naudiodon.node');
    const load = createRequire(import.meta.url);
    this.addon = load(existsSync(packaged) ? packaged : 'naudiodon/build/Release/naudiodon.node') as Addon;
  }

  /** Windows lists each device once for each of its audio APIs; only the default API's are kept. */
  list(): PortAudioListing {
    const { defaultHostAPI, HostAPIs } = this.addon.getHostAPIs();
    const { name, defaultInput = -1, defaultOutput = -1 } = HostAPIs[defaultHostAPI] ?? {};
    return {
      devices: this.addon.getDevices().filter(({ hostAPIName }) => hostAPIName === name),
      defaultInput,
      defaultOutput,
    };
  }

  open(direction: 'inOptions' | 'outOptions', options: StreamOptions): NativeStream {
    // With closeOnError, a single overflow would end the stream.
    const stream = this.addon.create({
      [direction]: { ...options, sampleFormat: FLOAT_32, closeOnError: false },
    });
    stream.start();
    return stream;
  }

  /** The named device or the default one. An unknown index would silently open the default, so it throws. */
  find(direction: 'input' | 'output', name?: string): PortAudioDevice {
    const { devices, defaultInput, defaultOutput } = this.list();
    const found = devices.find((device) =>
      name === undefined
        ? device.id === (direction === 'input' ? defaultInput : defaultOutput)
        : stableName(device) === name &&
          (direction === 'input' ? device.maxInputChannels : device.maxOutputChannels) > 0,
    );
    if (!found)
      throw new Error(name === undefined ? `there is no default ${direction}` : `${name} is not connected`);
    return found;
  }
}

/** ALSA's names end in a card number, which changes when the device is plugged in again. */
export function stableName({ name }: PortAudioDevice): string {
  return name.replace(/ \(hw:\d+,(\d+)\)$/, ' ($1)');
}
