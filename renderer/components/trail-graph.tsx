import type { JSX } from 'preact';
import { useApp } from '../app-state';
import { useEvent } from '../bridge';
import { asPercent, formatDb, formatTime, shareOfScale } from '../format';

const SPAN_MS = 60_000;
const WIDTH = 600;
const HEIGHT = 100;
const GRID_DBFS = [-20, -40, -60];
/** Names closer together than this would overlap, so only the later one is written out. */
const NAME_GAP_MS = 14_000;

const yOf = (dbfs: number): string => (HEIGHT * (1 - shareOfScale(dbfs))).toFixed(1);

/** Stretches of heard sound. One or two slots without a reading are jitter, not a gap. */
function runsOf(levels: (number | null)[]): [x: number, y: string][][] {
  const runs: [number, string][][] = [];
  let lastX = -Infinity;
  for (const [x, dbfs] of levels.entries()) {
    if (dbfs === null) continue;
    if (x - lastX > 5) runs.push([]);
    runs[runs.length - 1].push([x, yOf(dbfs)]);
    lastX = x;
  }
  return runs;
}

export function TrailGraph(): JSX.Element {
  const { thresholdDbfs } = useApp().setup;
  const { levelsDbfs = [], detections = [], now = 0 } = useEvent('trail') ?? {};
  const runs = runsOf(levelsDbfs);
  const summary =
    detections.map(({ name, at }) => `${name} at ${formatTime(at, true)}`).join(', ') || 'nothing detected';
  return (
    <div class="trail" role="img" aria-label={`The level over the last minute: ${summary}`}>
      <div class="trail-plot">
        <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none">
          <path class="trail-grid" d={GRID_DBFS.map((dbfs) => `M0 ${yOf(dbfs)}H${WIDTH}`).join('')} />
          <path
            class="trail-area"
            d={runs.map((run) => `M${run[0][0]} ${HEIGHT}L${run.join(' ')}V${HEIGHT}z`).join('')}
          />
          <path class="trail-line" d={runs.map((run) => `M${run.join(' ')}`).join('')} />
          <path class="trail-threshold" d={`M0 ${yOf(thresholdDbfs)}H${WIDTH}`} />
        </svg>
        {GRID_DBFS.map((dbfs) => (
          <span key={dbfs} class="trail-level" style={{ top: `${yOf(dbfs)}%` }}>
            {formatDb(dbfs)}
          </span>
        ))}
        {detections.map(({ id, name, at }, index) => (
          <div
            key={id}
            class="trail-mark"
            style={{ '--at': asPercent(Math.min(1, 1 - (now - at) / SPAN_MS)) }}
          >
            {(detections[index + 1]?.at ?? Infinity) - at > NAME_GAP_MS && <bdi>{name}</bdi>}
          </div>
        ))}
      </div>
      <div class="trail-times">
        <span>1 minute ago</span>
        <span>now</span>
      </div>
    </div>
  );
}
