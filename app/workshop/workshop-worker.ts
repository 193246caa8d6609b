import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../engine/errors';
import { type JobContext, JOBS } from './jobs';
import type { WorkshopReply, WorkshopRequest } from './workshop';

const reply = (message: WorkshopReply): void => parentPort?.postMessage(message);

parentPort?.on('message', ({ name, input }: WorkshopRequest) => {
  let reported = 0;
  const context: JobContext = {
    modelsFolder: workerData as string,
    onProgress(share) {
      if (Math.abs(share - reported) >= 0.01) reply({ progress: (reported = share) });
    },
  };
  (JOBS[name] as (input: unknown, context: JobContext) => Promise<unknown>)(input, context).then(
    (result) => reply({ result }),
    (error: unknown) => reply({ error: messageOf(error) }),
  );
});
