import type { JSX } from 'preact';
import { useMeter } from '../app-state';
import { asPercent } from '../format';

/** A detector's live score. It fires at the notch in the middle. */
export function Score({ id, name }: { id: string; name: string }): JSX.Element {
  const { score = 0, active = false } = useMeter()?.readings[id] ?? {};
  return (
    <div
      class={active ? 'score active' : 'score'}
      role="meter"
      aria-label={`Live score of ${name}`}
      aria-valuemin={0}
      aria-valuemax={1}
      aria-valuenow={Number(score.toFixed(1))}
      title="Live score. It alerts at the notch."
    >
      <div style={{ width: asPercent(score) }} />
    </div>
  );
}

/** What the detector says that it is waiting for, or else `children`. */
export function Phase({ id, children }: { id: string; children: string }): JSX.Element {
  const { active, phase } = useMeter()?.readings[id] ?? {};
  if (active) return <strong class="heard">Heard now</strong>;
  return <>{phase ? `${children} Now: ${phase}` : children}</>;
}
