import { type AudioFile, type ByteRange, finiteOrSilent, type Frames } from './audio-file';

const BLOCK_BYTES = 256 * 1024;

/** Fills `samples` from `view`. Each encoding has a loop of its own, which the compiler can make fast. */
type Converter = (view: DataView, samples: Float32Array) => void;

/** The two telephone encodings of ITU-T G.711. */
function expandMuLaw(byte: number): number {
  const code = ~byte;
  const magnitude = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
  return (code & 128 ? -magnitude : magnitude) / 2 ** 15;
}

function expandALaw(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const magnitude = segment === 0 ? ((code & 15) << 4) + 8 : (((code & 15) << 4) + 264) << (segment - 1);
  return (code & 128 ? magnitude : -magnitude) / 2 ** 15;
}

function byteConverter(expand: (byte: number) => number): Converter {
  const table = Float32Array.from({ length: 256 }, (_, byte) => expand(byte));
  return (view, samples) => {
    for (let n = 0; n < samples.length; n++) samples[n] = table[view.getUint8(n)];
  };
}

const CONVERTERS: Record<string, Converter | undefined> = {
  'mu-law8': byteConverter(expandMuLaw),
  'a-law8': byteConverter(expandALaw),
  integer8: byteConverter((byte) => (byte - 128) / 128),
  integer16(view, samples) {
    for (let n = 0; n < samples.length; n++) samples[n] = view.getInt16(n * 2, true) / 2 ** 15;
  },
  integer24(view, samples) {
    for (let n = 0; n < samples.length; n++) {
      samples[n] = ((view.getInt16(n * 3 + 1, true) << 8) | view.getUint8(n * 3)) / 2 ** 23;
    }
  },
  integer32(view, samples) {
    for (let n = 0; n < samples.length; n++) samples[n] = view.getInt32(n * 4, true) / 2 ** 31;
  },
  float32(view, samples) {
    for (let n = 0; n < samples.length; n++) samples[n] = finiteOrSilent(view.getFloat32(n * 4, true));
  },
  float64(view, samples) {
    for (let n = 0; n < samples.length; n++) samples[n] = finiteOrSilent(view.getFloat64(n * 8, true));
  },
};

/** Uncompressed little-endian samples. */
export interface PcmFormat {
  encoding: 'integer' | 'float' | 'mu-law' | 'a-law';
  sampleBytes: number;
  channelCount: number;
  sampleRate: number;
}

export async function* readPcm(file: AudioFile, range: ByteRange, format: PcmFormat): AsyncGenerator<Frames> {
  const { encoding, sampleBytes, channelCount, sampleRate } = format;
  const convert = CONVERTERS[`${encoding}${sampleBytes * 8}`];
  if (!convert) throw new Error(`there are no ${sampleBytes * 8}-bit ${encoding} samples`);
  const frameBytes = sampleBytes * channelCount;
  const blockFrames = Math.ceil(BLOCK_BYTES / frameBytes);
  // Fresh buffers for each block would keep the garbage collector busy.
  const block = Buffer.alloc(blockFrames * frameBytes);
  const view = new DataView(block.buffer, block.byteOffset, block.length);
  const samples = new Float32Array(blockFrames * channelCount);
  for (let at = range.start; at < range.end; at += block.length) {
    const { length } = await file.read(at, Math.min(block.length, range.end - at), block);
    const interleaved = samples.subarray(0, Math.floor(length / frameBytes) * channelCount);
    convert(view, interleaved);
    yield { interleaved, channelCount, sampleRate, endByte: at + length };
  }
}
