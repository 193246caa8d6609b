import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

export const TELEGRAM_TOKEN = '123456:Secret-Bot_token';
export const TELEGRAM_CHAT = '42';

async function readBody(request) {
  const response = new Response(await buffer(request), { headers: request.headers });
  const isForm = request.headers['content-type']?.startsWith('multipart/form-data');
  return isForm ? Object.fromEntries(await response.formData()) : response.json().catch(() => undefined);
}

/**
 * A server on loopback. `requests` holds all that it was sent, and `accepted` what it answered with 200.
 * Answers pushed to `next` come first: `{ status, body, headers }`, or 'hang'. Call `close` when done.
 */
export async function startWebServer(answer = () => ({ status: 200, body: 'ok' })) {
  const service = { requests: [], accepted: [], next: [] };
  const server = createServer(async (incoming, response) => {
    const { url: path, method, headers } = incoming;
    const request = { path, method, headers, body: await readBody(incoming), at: performance.now() };
    const reply = service.next.shift() ?? answer(request);
    service.requests.push(request);
    if (reply === 'hang') return;
    if (reply.status === 200) service.accepted.push(request);
    response.writeHead(reply.status, reply.headers);
    response.end(typeof reply.body === 'string' ? reply.body : JSON.stringify(reply.body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return Object.assign(service, {
    url: `http://127.0.0.1:${port}`,
    reopen: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  });
}

export const telegramError = (status, description, parameters) => ({
  status,
  body: { ok: false, error_code: status, description, parameters },
});

/** Answers as the Bot API is documented to. `settings` point Earshot at it. */
export async function startTelegram({ chats = [TELEGRAM_CHAT], updates = [] } = {}) {
  const service = await startWebServer(({ path, body }) => {
    const [, token, method] = /^\/bot([^/]+)\/(sendMessage|sendDocument|getUpdates)$/.exec(path) ?? [];
    const success = (result) => ({ status: 200, body: { ok: true, result } });
    if (!method) return telegramError(404, 'Not Found');
    if (token !== TELEGRAM_TOKEN) return telegramError(401, 'Unauthorized');
    if (method === 'getUpdates') return success(updates);
    if (!chats.includes(String(body.chat_id))) return telegramError(400, 'Bad Request: chat not found');
    if (method === 'sendMessage' && !(body.text?.length >= 1 && body.text.length <= 4096))
      return telegramError(400, 'Bad Request: message is too long');
    if (method === 'sendDocument' && !(body.document instanceof Blob))
      return telegramError(400, 'Bad Request: there is no document in the request');
    return success({ message_id: service.requests.length });
  });
  return Object.assign(service, {
    settings: {
      'telegram.token': TELEGRAM_TOKEN,
      'telegram.chatId': chats[0],
      'telegram.apiUrl': service.url,
    },
    texts: () => service.accepted.flatMap(({ body }) => body.text ?? []),
  });
}

export const ntfyError = (code, error) => {
  const status = Math.floor(code / 100);
  return { status, body: { code, http: status, error } };
};

/** Answers as ntfy's JSON form is documented to. */
export async function startNtfy({ authorization } = {}) {
  const service = await startWebServer(({ path, headers, body }) => {
    if (authorization && headers.authorization !== authorization) return ntfyError(40101, 'unauthorized');
    if (path !== '/' || !body) return ntfyError(40024, 'invalid request: request body must be valid JSON');
    if (!/^[-\w]{1,64}$/.test(body.topic ?? '')) return ntfyError(40009, 'invalid request: topic invalid');
    if (![undefined, 1, 2, 3, 4, 5].includes(body.priority)) return ntfyError(40007, 'invalid priority');
    if (Buffer.byteLength(body.message) > 4096) return ntfyError(40014, 'attachments not allowed');
    return { status: 200, body: { id: 'abc', event: 'message', ...body } };
  });
  return Object.assign(service, { settings: { 'ntfy.server': service.url, 'ntfy.topic': 'hard-to-guess' } });
}
