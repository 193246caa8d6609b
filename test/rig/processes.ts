import { readdirSync, readFileSync } from 'node:fs';

function read(path) {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

function threadsOf(pid) {
  try {
    return readdirSync(`/proc/${pid}/task`);
  } catch {
    return [];
  }
}

export const commandOf = (pid) => read(`${pid}/cmdline`).replaceAll('\0', ' ');

/** A zombie has ended, and only waits for its parent to notice. */
export const isRunning = (pid) => /\) [^ZX]/.test(read(`${pid}/stat`));

export function descendantsOf(pid) {
  const children = threadsOf(pid).flatMap((thread) =>
    read(`${pid}/task/${thread}/children`).split(' ').filter(Boolean).map(Number),
  );
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

export const treeOf = (pid) => [pid, ...descendantsOf(pid)];

/** Processor time of a whole process tree, children that have ended included. */
export function cpuSecondsOf(root) {
  let seconds = 0;
  for (const pid of treeOf(root)) {
    for (const thread of threadsOf(pid))
      seconds += Number(read(`${pid}/task/${thread}/schedstat`).split(' ')[0]) / 1e9;
    const [childUserTicks = 0, childSystemTicks = 0] = read(`${pid}/stat`)
      .split(') ')
      .at(-1)
      .split(' ')
      .slice(13, 15)
      .map(Number);
    seconds += (childUserTicks + childSystemTicks) / 100;
  }
  return seconds;
}

/** Proportional set size, which counts shared pages once. */
export const megabytesOf = (root) =>
  treeOf(root).reduce(
    (sum, pid) => sum + Number(/^Pss:\s+(\d+)/m.exec(read(`${pid}/smaps_rollup`))?.[1] ?? 0) / 1024,
    0,
  );
