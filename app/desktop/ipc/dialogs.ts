import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { app, BrowserWindow, dialog, type FileFilter, type OpenDialogOptions } from 'electron';

const ANY_FILE = { name: 'All files', extensions: ['*'] };
export const RECORDINGS = {
  name: 'Recordings',
  extensions: ['wav', 'flac', 'ogg', 'opus', 'mp3', 'm4a', 'raw'],
};

export async function chooseFiles(title: string, filter: FileFilter, many = false): Promise<string[]> {
  const options: OpenDialogOptions = {
    title,
    filters: [filter, ANY_FILE],
    properties: many ? ['openFile', 'multiSelections'] : ['openFile'],
  };
  const parent = BrowserWindow.getFocusedWindow();
  return (await (parent ? dialog.showOpenDialog(parent, options) : dialog.showOpenDialog(options))).filePaths;
}

/** Returns the name of the file that was written. */
export async function saveAs(name: string, contents: string | Uint8Array): Promise<string | undefined> {
  const options = { defaultPath: join(app.getPath('home'), name) };
  const parent = BrowserWindow.getFocusedWindow();
  const { filePath } = await (parent
    ? dialog.showSaveDialog(parent, options)
    : dialog.showSaveDialog(options));
  if (!filePath) return undefined;
  await writeFile(filePath, contents);
  return basename(filePath);
}
