// Loaded through NODE_OPTIONS. It does to a real detector worker what the file named by SABOTAGE says.
const { readFileSync, rmSync } = process.getBuiltinModule('node:fs');
const { isMainThread } = process.getBuiltinModule('node:worker_threads');

function order() {
  try {
    return readFileSync(process.env.SABOTAGE, 'utf8');
  } catch {
    return '';
  }
}
const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

if (!isMainThread) {
  setInterval(() => {
    const what = order();
    if (what === 'crash' || what === 'hang') rmSync(process.env.SABOTAGE);
    if (what === 'crash') throw new Error('sabotage');
    while (what === 'hang') block(1000);
  }, 50).unref();

  // The worker counts each finished batch this way.
  const { store, load } = Atomics;
  Atomics.store = (counters, slot, batch) => {
    const wasSkipped = batch <= load(counters, 1);
    if (!wasSkipped && order() === 'slow') block(1200);
    return store(counters, slot, batch);
  };
}
