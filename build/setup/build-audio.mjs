// For an Earshot that npm installed without running install scripts.
import { ensureAudioAddon } from './audio-addon.mjs';

await ensureAudioAddon();
console.log('The audio library is ready.');
