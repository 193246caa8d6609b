import { explainNetworkError } from './network-errors';
import { DeliveryError } from './outbox';

const TIMEOUT_MS = 10_000;
const UPLOAD_TIMEOUT_MS = 30_000;
const MAX_REPLY_BYTES = 1024 * 1024;

export interface Post {
  /** What to call the other end in errors, which never quote the address. */
  service: string;
  url: string;
  body: FormData | object;
  authorization?: string;
  signal?: AbortSignal;
}

export interface Reply {
  status: number;
  ok: boolean;
  /** Undefined when the body is not JSON, as with a proxy's error page. */
  json: unknown;
  retryAfterMs?: number;
}

async function readJson({ body }: Response): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  try {
    for await (const chunk of body as unknown as AsyncIterable<Uint8Array>) {
      if ((bytes += chunk.length) > MAX_REPLY_BYTES) return undefined;
      chunks.push(chunk);
    }
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}

function readRetryAfterMs(header: string | null): number | undefined {
  if (!header) return undefined;
  const delayMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return delayMs > 0 ? delayMs : undefined;
}

/** Rejects with a `DeliveryError` when no answer comes. */
export async function post({ service, url, body, authorization, signal }: Post): Promise<Reply> {
  const isUpload = body instanceof FormData;
  // AbortSignal.any would do, but Node 20 may collect its time-out signal before it fires.
  const request = new AbortController();
  const abort = (): void => request.abort(new DOMException('No answer', 'TimeoutError'));
  const timer = setTimeout(abort, isUpload ? UPLOAD_TIMEOUT_MS : TIMEOUT_MS);
  signal?.addEventListener('abort', abort);
  try {
    signal?.throwIfAborted();
    const response = await fetch(url, {
      method: 'POST',
      headers: {
        ...(isUpload ? {} : { 'Content-Type': 'application/json' }),
        ...(authorization ? { Authorization: authorization } : {}),
      },
      body: isUpload ? body : JSON.stringify(body),
      // A followed redirect turns into a GET, which would succeed and deliver nothing.
      redirect: 'manual',
      signal: request.signal,
    });
    const { status, ok, headers } = response;
    const retryAfterMs = readRetryAfterMs(headers.get('Retry-After'));
    return { status, ok, retryAfterMs, json: await readJson(response) };
  } catch (error) {
    throw new DeliveryError(`Cannot reach ${service}: ${explainNetworkError(error)}.`);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}

/** The error for a reply that is not a success. Only what may pass by itself is tried again. */
export function refusal(service: string, { status, retryAfterMs }: Reply, reason?: string): DeliveryError {
  const mayPass = status >= 500 || status === 429 || status === 408;
  let general = `${service} refused the message (HTTP ${status}).`;
  if (status < 400) general = `${service} did not answer as expected (HTTP ${status}). Check the address.`;
  if (status === 429) general = `${service} asked for a pause.`;
  if (status >= 500) general = `${service} has a fault (HTTP ${status}).`;
  return new DeliveryError(reason ?? general, mayPass ? { retryAfterMs } : { isFinal: true });
}

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}
