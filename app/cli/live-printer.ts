import { effectiveThresholdRms } from '../engine/detectors/loud';
import { amplitudeToDb, dbToAmplitude } from '../engine/dsp/decibels';
import { clamp } from '../engine/dsp/numbers';
import type { Listener } from '../listener/listener';
import { describeState, type ListenerStatus } from '../listener/status';
import { alertTitle, localTimestamp } from '../outputs/local/alert-text';
import { recordOf } from './records';
import { print, printError, printJson } from './terminal';

const BAR_RANGE_DB = 80;
const CLEAR_LINE = '\r\x1b[K';
export const DEMO_OFFER = 'To try Earshot with no microphone, run "npm run demo" or "earshot --demo".';

const iso = (at = Date.now()): string => new Date(at).toISOString();

/** Calls back with the status now, and with each change of state or device and each new warning. */
function followStatus(
  listener: Listener,
  onState: (status: ListenerStatus) => void,
  onWarning: (title: string, body: string) => void,
): void {
  const summaryOf = (status: ListenerStatus): string =>
    status.state === 'starting' ? status.state : `${status.state} ${status.deviceId} ${status.reason}`;
  let before = listener.status;
  onState(before);
  listener.on('warning', onWarning);
  listener.on('status', (status) => {
    if (summaryOf(status) !== summaryOf(before)) onState(status);
    for (const { id, title, body } of status.warnings) {
      if (!before.warnings.some((warning) => warning.id === id)) onWarning(title, body);
    }
    for (const [id, { condition, summary }] of Object.entries(status.outputs)) {
      if (id !== 'playback' && condition === 'failing' && summary !== before.outputs[id]?.summary)
        onWarning(`The output ${id} is failing`, summary);
    }
    before = status;
  });
}

export function printAsJson(listener: Listener): void {
  const demo = (): true | undefined => listener.hearing.isDemo || undefined;
  followStatus(
    listener,
    ({ state, device = null, deviceId, reason, fault, fallback }) =>
      printJson({
        type: 'status',
        state,
        device,
        deviceId,
        reason,
        fault,
        fallback: fallback || undefined,
        demo: demo(),
        at: iso(),
      }),
    (title, body) => {
      printJson({ type: 'warning', message: `${title}. ${body}`, at: iso() });
    },
  );
  listener.on('detection', (alert, timeSeconds = listener.hearing.recent.endSeconds) =>
    printJson({
      ...recordOf({ ...alert, type: 'detection', timeSeconds }, { at: iso(alert.at) }),
      room: alert.room,
      demo: demo(),
    }),
  );
  listener.on('end', (event, at) => printJson(recordOf(event, { at: iso(at) })));
  listener.analysis.on('insight', (insight) => {
    if (insight.type === 'voice') printJson({ ...insight, at: iso() });
  });
}

/** Warnings go to standard error whatever else is printed: a quiet listener must still say when it is deaf. */
export function printTrouble(listener: Listener): void {
  followStatus(
    listener,
    (status) => {
      if (status.reason) printError(describeState(status));
      if (status.fault === 'no-microphone' || status.fault === 'server-down') printError(DEMO_OFFER);
    },
    (title, body) => printError(`Warning: ${title}. ${body}`),
  );
}

function levelBar(levelDbfs: number, thresholdDbfs: number | undefined): string {
  const width = clamp((process.stdout.columns || 80) - 16, 4, 60);
  const cellOf = (dbfs: number): number => Math.round(clamp(1 + dbfs / BAR_RANGE_DB, 0, 1) * (width - 1));
  const cells = Array.from({ length: width }, (_, cell): string => (cell < cellOf(levelDbfs) ? '█' : '·'));
  if (thresholdDbfs !== undefined) cells[cellOf(thresholdDbfs)] = '|';
  return `${cells.join('')} ${levelDbfs.toFixed(0).padStart(4)} dBFS`;
}

export function printAsText(listener: Listener): void {
  const { isTTY } = process.stdout;
  const line = (text: string, at = Date.now()): void => {
    if (isTTY) process.stdout.write(CLEAR_LINE);
    print(`${localTimestamp(at)}  ${text}`);
  };
  let hasOfferedDemo = false;
  followStatus(
    listener,
    (status) => {
      line(describeState(status));
      if (hasOfferedDemo || (status.fault !== 'no-microphone' && status.fault !== 'server-down')) return;
      hasOfferedDemo = true;
      line(DEMO_OFFER);
    },
    (title, body) => line(`Warning: ${title}. ${body}`),
  );
  listener.on('detection', (alert) => {
    const level = `${alert.levelDbfs.toFixed(1)} dBFS (RMS ${dbToAmplitude(alert.levelDbfs).toFixed(3)})`;
    line(`${alertTitle(alert)} [${alert.detector}]  ${level}`, alert.at);
  });
  if (!isTTY) return;
  listener.setWatched(true);
  listener.analysis.on('meter', (levelDbfs) => {
    const { enabled, threshold, sensitivity } = listener.store.current.detectors.loud;
    const thresholdDbfs = enabled
      ? amplitudeToDb(effectiveThresholdRms(Number(threshold), sensitivity))
      : undefined;
    if (listener.status.state === 'listening')
      process.stdout.write(CLEAR_LINE + levelBar(levelDbfs, thresholdDbfs));
  });
}
