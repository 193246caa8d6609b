import { type AudioFile, finiteOrSilent, type Frames } from './audio-file';

/** Small, because compressed silence grows a thousandfold. */
const BLOCK_BYTES = 16 * 1024;
const READ_BYTES = 16 * BLOCK_BYTES;
/** How many bytes may yield no sound: cover art in front, damage midway, a last frame that was cut short. */
const MAX_HEADER_BYTES = 20 * 1024 * 1024;
const MAX_GAP_BYTES = 4 * 1024 * 1024;
const MAX_UNFINISHED_BYTES = 48 * 1024;
const MAX_COMPLAINTS_PER_CALL = 100;

interface Decoded {
  channelData: Float32Array[];
  sampleRate: number;
}

interface Decoder<Packet> {
  decode(packet: Packet): Decoded;
  flush?(): Decoded;
  free(): void;
}

/** Each codec is loaded when a file first needs it. */
export const CODECS = {
  flac: () => import('@audio/decode-flac'),
  vorbis: () => import('@audio/decode-vorbis'),
  opus: () => import('@audio/decode-opus'),
  mp3: () => import('@audio/decode-mp3'),
  aac: () => import('@audio/decode-aac'),
};

/**
 * The codecs log every damaged frame, and the MP3 one can repeat a complaint for ever. They have no
 * option for either, so the console is taken from them for the length of one synchronous call.
 */
function quietly(decode: () => Decoded | undefined): Decoded | undefined {
  const { log, warn, error } = console;
  let complaints = 0;
  console.log =
    console.warn =
    console.error =
      (message: unknown): void => {
        if (++complaints > MAX_COMPLAINTS_PER_CALL) throw new Error(String(message));
      };
  try {
    return decode();
  } finally {
    Object.assign(console, { log, warn, error });
  }
}

function* toFrames(decoded: Decoded | undefined, endByte: number): Generator<Frames> {
  if (!decoded?.channelData[0]?.length) return;
  const { channelData, sampleRate } = decoded;
  const channelCount = channelData.length;
  const interleaved = new Float32Array(channelData[0].length * channelCount);
  channelData.forEach((samples, channel) => {
    for (let n = 0; n < samples.length; n++)
      interleaved[n * channelCount + channel] = finiteOrSilent(samples[n]);
  });
  yield { interleaved, channelCount, sampleRate, endByte };
}

/** Feeds packets to a decoder, and frees it whatever happens. */
export async function* decodePackets<Packet>(
  decoder: Decoder<Packet>,
  packets: AsyncIterable<{ bytes: Packet; endByte: number }>,
): AsyncGenerator<Frames> {
  try {
    let lastByte = 0;
    for await (const { bytes, endByte } of packets) {
      lastByte = endByte;
      const decoded = quietly(() => decoder.decode(bytes));
      yield* toFrames(decoded, endByte);
    }
    const rest = quietly(() => decoder.flush?.());
    yield* toFrames(rest, lastByte);
  } finally {
    decoder.free();
  }
}

/**
 * A reader for a format whose codec finds its own way through the bytes. A codec that loses its way gives
 * no error, only no more sound, and the rest of the file must not pass for having been heard.
 */
export function streamReader(codec: keyof typeof CODECS) {
  return async function* (file: AudioFile, start: number): AsyncGenerator<Frames> {
    let decodedTo = start;
    let seconds = 0;
    const lost = (): Error => new Error(`nothing after ${seconds.toFixed(1)} s could be read`);
    async function* blocks(): AsyncGenerator<{ bytes: Uint8Array; endByte: number }> {
      for (let at = start; at < file.size; at += READ_BYTES) {
        if (at - decodedTo > (seconds ? MAX_GAP_BYTES : MAX_HEADER_BYTES)) throw lost();
        const read = await file.read(at, READ_BYTES);
        for (let offset = 0; offset < read.length; offset += BLOCK_BYTES) {
          const bytes = read.subarray(offset, offset + BLOCK_BYTES);
          yield { bytes, endByte: at + offset + bytes.length };
        }
      }
    }
    const { decoder } = await CODECS[codec]();
    for await (const frames of decodePackets<Uint8Array>(await decoder(), blocks())) {
      decodedTo = frames.endByte;
      seconds += frames.interleaved.length / frames.channelCount / frames.sampleRate;
      yield frames;
    }
    // MP3 always finds its way again, and may end in tags of any size.
    if (codec !== 'mp3' && file.size - decodedTo > MAX_UNFINISHED_BYTES) throw lost();
  };
}
