import { takeOver } from '../../workshop/take-over';
import { openSharedSettings } from '../shared-settings';
import { print, printError } from '../terminal';

export async function importCommand(path: string): Promise<number> {
  const { summary, warnings } = await takeOver(openSharedSettings(), path);
  print(summary);
  for (const warning of warnings) printError(`Warning: ${warning}`);
  return 0;
}
