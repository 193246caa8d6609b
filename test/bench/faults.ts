import { setTimeout as sleep } from 'node:timers/promises';
import { FAULTS, sabotageEnv, undergo } from '../rig/faults';
import { setStage } from '../rig/stage';

export async function run(print) {
  const rows = [];
  for (const fault of FAULTS) {
    const stage = await setStage();
    try {
      const listening = stage.listen([], sabotageEnv(stage));
      await stage.untilState('listening');
      await sleep(3000);
      const { toldAfterMs, backAfterMs } = await undergo(fault, stage, listening);
      rows.push({
        When: fault.name,
        'Says so after (s)': (toldAfterMs / 1000).toFixed(1),
        'Hears again after (s)': (backAfterMs / 1000).toFixed(1),
      });
    } finally {
      await stage.close();
    }
  }
  print('Faults (targets: 3 s, and 5 s from when the cause is gone)', rows);
}
