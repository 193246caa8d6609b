export const CALL_CHANNEL = 'earshot:call';
export const eventChannel = (name: string): string => `earshot:event:${name}`;
