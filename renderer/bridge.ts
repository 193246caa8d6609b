import { useEffect, useState } from 'preact/hooks';
import type { Bridge, CallInput, CallName, CallResult, WindowEvents } from '../app/desktop/ipc/contract';

const bridge = (window as unknown as { earshot: Bridge }).earshot;

type Arguments<Name extends CallName> =
  undefined extends CallInput<Name> ? [input?: CallInput<Name>] : [input: CallInput<Name>];

/** Rejects with a message that is fit to show. */
export async function call<Name extends CallName>(
  name: Name,
  ...[input]: Arguments<Name>
): Promise<CallResult<Name>> {
  const reply = await bridge.call(name, input);
  if ('error' in reply) throw new Error(reply.error);
  return reply.result as CallResult<Name>;
}

const listenersByEvent = new Map<string, Set<(payload: never) => void>>();

/** Crosses the bridge once for each event, however many rows follow it. Returns the way to stop. */
export const subscribe: Bridge['subscribe'] = (name, listener) => {
  const listeners = listenersByEvent.get(name) ?? new Set();
  if (!listenersByEvent.has(name)) {
    listenersByEvent.set(name, listeners);
    bridge.subscribe(name, (payload) => listeners.forEach((each) => each(payload as never)));
  }
  listeners.add(listener);
  return () => void listeners.delete(listener);
};

/** The latest payload of an event. */
export function useEvent<Name extends keyof WindowEvents>(name: Name): WindowEvents[Name] | undefined {
  const [payload, setPayload] = useState<WindowEvents[Name]>();
  useEffect(() => subscribe(name, setPayload), [name]);
  return payload;
}
