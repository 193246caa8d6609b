import type { Detector, DetectorContext, DetectorKind } from '../detectors/detector';
import { ANALYSIS_RATE, Audio16k } from '../features/audio-16k';
import { ClapCounter } from './clap-counter';
import { type ClapOptions, clapOptions } from './options';

function create({ input, options, report }: DetectorContext<ClapOptions>): Detector<ClapOptions> {
  const audio = input.use(Audio16k);
  const counter = new ClapCounter(options.minimumTimeWindowMs / 1000, options.maximumTimeWindowMs / 1000, 2);
  let [envelope, peak, ageSamples] = [0, 0, 0];
  return {
    step() {
      report.end();
      for (const sample of audio.samples) {
        const previous = envelope;
        envelope = Math.max(envelope * options.envelopeDecayFactor, Math.abs(sample) * 32768, 1);
        const isOnset =
          envelope > options.onsetThreshold && envelope > previous * options.onsetRatioThreshold;
        if (peak === 0 && !isOnset) continue;
        ageSamples = peak === 0 ? 0 : ageSamples + 1;
        peak = Math.max(peak, envelope);
        const hasDecayed = envelope < peak * options.transientDecayThresholdFactor;
        if (hasDecayed) counter.add(input.timeSeconds);
        if (hasDecayed || (ageSamples * 1000) / ANALYSIS_RATE > options.transientTimeoutMs) peak = 0;
      }
      if (counter.expire(input.timeSeconds)) report.start({ confidence: 0.5 });
    },
  };
}

export const doubleClap: DetectorKind<ClapOptions> = {
  kind: 'double_clap',
  name: 'Double clap',
  description: 'Two claps of the hands, and no third.',
  builtIn: true,
  group: 'gestures',
  options: clapOptions,
  defaults: { cooldownSeconds: 0 },
  homeAssistant: { eventClass: 'button' },
  create,
};

export const clapKinds: DetectorKind[] = [doubleClap];
