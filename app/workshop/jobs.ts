import type { Models, ModelName } from '../engine/models';
import { InputError } from '../engine/errors';
import { findKind } from '../engine/detectors/table';
import type { Learned, Take, TakeReview } from '../engine/teaching/teacher';
import { isModelInstalled, loadModels } from '../models/load-models';
import { KIND_OF_SUBJECT, type Subject, teacherFor } from './teaching/subjects';
import { readTake } from './teaching/takes';

export interface JobContext {
  modelsFolder: string;
  onProgress(share: number): void;
}

const loaded: Models = {};

async function modelsFor(names: (ModelName | undefined)[], { modelsFolder }: JobContext): Promise<Models> {
  for (const name of names) {
    if (!name || loaded[name]) continue;
    if (!isModelInstalled(name, modelsFolder)) {
      throw new InputError(
        'This needs the sound model. Install it with "earshot models download", or from the Sounds view.',
      );
    }
    Object.assign(loaded, { [name]: (await loadModels([name], modelsFolder))[name] });
  }
  return loaded;
}

async function modelsToTeach(subject: Subject, context: JobContext): Promise<Models> {
  const helpful = findKind(KIND_OF_SUBJECT[subject])?.benefitsFrom;
  const { requires } = await teacherFor(subject);
  return modelsFor(
    [requires, helpful && isModelInstalled(helpful, context.modelsFolder) ? helpful : undefined],
    context,
  );
}

/** Slow work. Commands call it directly; the tray app runs it in a worker, so that listening goes on. */
export const JOBS = {
  readTake: ({ path }: { path: string }): Promise<Take> => readTake(path),

  async review(
    { subject, takes }: { subject: Subject; takes: Take[] },
    context: JobContext,
  ): Promise<TakeReview[]> {
    return (await teacherFor(subject)).review(takes, await modelsToTeach(subject, context));
  },

  async learn(
    lesson: { subject: Subject; examples: Take[]; counterExamples: Take[] },
    context: JobContext,
  ): Promise<Learned> {
    const models = await modelsToTeach(lesson.subject, context);
    return (await teacherFor(lesson.subject)).learn({ ...lesson, models, onProgress: context.onProgress });
  },
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
