// The hooks that electron-builder.yml names.
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type AfterPackContext, Arch } from 'electron-builder';
import { addAudioAddon, addKeyring } from './native';

/** False tells electron-builder to leave node_modules to us. */
export const beforeBuild = (): boolean => false;

/** An Electron that was unpacked for development comes with an app of its own. */
export function afterExtract({ appOutDir, electronPlatformName }: AfterPackContext): void {
  if (electronPlatformName !== 'linux') return;
  for (const unused of ['resources/app', 'resources/default_app.asar', 'version'])
    rmSync(join(appOutDir, unused), { recursive: true, force: true });
  const license = join(appOutDir, 'LICENSE');
  if (existsSync(license)) renameSync(license, join(appOutDir, 'LICENSE.electron.txt'));
}

export function afterPack({ appOutDir, packager, arch, electronPlatformName }: AfterPackContext): void {
  const wanted = `${electronPlatformName} ${Arch[arch]}`;
  if (wanted !== `${process.platform} ${process.arch}`)
    throw new Error(`The addons are compiled for this machine. Build the ${wanted} package on ${wanted}.`);
  const appFolder = join(packager.getResourcesDir(appOutDir), 'app');
  addAudioAddon(appFolder);
  addKeyring(appFolder);
}
