// The least that any naudiodon program costs: 48 kHz mono in blocks of 80 ms, thrown away.
import naudiodon from 'naudiodon';

const framesPerBuffer = 3840;
const stream = naudiodon.AudioIO({
  inOptions: {
    channelCount: 1,
    sampleFormat: 16,
    sampleRate: 48_000,
    deviceId: -1,
    closeOnError: false,
    framesPerBuffer,
    highwaterMark: 2 * framesPerBuffer,
  },
});
stream.on('data', () => undefined);
stream.start();
