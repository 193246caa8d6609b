import { clamp } from '../../engine/dsp/numbers';
import { type Device, type Devices, routeTo } from '../devices/device';
import { AudioChild } from '../process/audio-child';
import type { Pace } from '../process/protocol';

/** Bluetooth microphones and small computers take seconds to open. */
const OPEN_TIMEOUT_MS = 8000;
/** Longer than any batch is held, and short enough to leave time for finding the cause. */
const STALL_MS = 1400;
const MAX_CHANNELS = 8;
const SAMPLE_BYTES = Float32Array.BYTES_PER_ELEMENT;

export interface CaptureFormat {
  blockMs: number;
  /** Open at PortAudio's default rate, not the microphone's own. */
  atDefaultRate: boolean;
}

export interface CaptureHandlers {
  onSamples(samples: Float32Array, sampleRate: number): void;
  onFailure(reason: string): void;
}

/** One open microphone. It ends at its first failure. */
export class Capture {
  private readonly child: AudioChild;
  private watchdog: NodeJS.Timeout;
  private leftover: Buffer = Buffer.alloc(0);
  private chunkCount = 0;
  private isClosed = false;

  constructor(
    readonly device: Device,
    system: Devices['system'],
    readonly format: CaptureFormat,
    private readonly handlers: CaptureHandlers,
  ) {
    const { env, deviceName } = routeTo(device, 'input', system);
    this.child = new AudioChild(env, (reply) => {
      if (reply.type === 'capturing')
        this.child.samples?.on('data', (chunk: Buffer) => this.take(chunk, reply.sampleRate));
      if (reply.type === 'failed') this.fail(reply.message);
    });
    this.child.send({
      type: 'capture',
      deviceName,
      // Nothing of interest lies above 24 kHz, and the server resamples more cheaply than we do.
      sampleRate:
        device.sampleRate && !format.atDefaultRate ? clamp(device.sampleRate, 16_000, 48_000) : undefined,
      // The server's own mix to mono would cancel a microphone with one channel inverted.
      channelCount: device.channelCount && Math.min(device.channelCount, MAX_CHANNELS),
      blockMs: format.blockMs,
    });
    this.watchdog = setTimeout(() => this.fail('it did not open'), OPEN_TIMEOUT_MS);
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  setPace(pace: Pace): void {
    this.child.send({ type: 'pace', pace });
  }

  close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.watchdog);
    return this.child.kill();
  }

  private take(chunk: Buffer, sampleRate: number): void {
    if (this.isClosed) return;
    if (this.chunkCount++ === 0) {
      clearTimeout(this.watchdog);
      this.watchdog = setTimeout(() => this.suspectStall(), STALL_MS + this.format.blockMs);
    }
    this.watchdog.refresh();
    const bytes = this.leftover.length > 0 ? Buffer.concat([this.leftover, chunk]) : chunk;
    const wholeBytes = bytes.length - (bytes.length % SAMPLE_BYTES);
    this.leftover = bytes.subarray(wholeBytes);
    if (wholeBytes === 0) return;
    const samples = new Float32Array(wholeBytes / SAMPLE_BYTES);
    bytes.copy(new Uint8Array(samples.buffer), 0, 0, wholeBytes);
    this.handlers.onSamples(samples, sampleRate);
  }

  /** If it was this process that stood still, the sound is waiting in the pipe. */
  private suspectStall(): void {
    const { chunkCount } = this;
    setImmediate(() => {
      if (chunkCount === this.chunkCount) this.fail('it stopped sending sound');
    });
  }

  private fail(reason: string): void {
    if (this.isClosed) return;
    void this.close();
    this.handlers.onFailure(reason);
  }
}
