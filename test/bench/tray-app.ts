import { electronCommand, spawnProgram } from '../rig/earshot';

/** The tray app as it starts at login: no window, and no debugger attached. */
export async function startTrayApp(stage) {
  const started = spawnProgram([...(await electronCommand()), '--hidden'], stage.env);
  stage.onClose(started.stop);
  return { pid: started.child.pid };
}
