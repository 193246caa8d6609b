const REASONS: [RegExp, string][] = [
  [/^ECONNREFUSED$/, 'nothing answers at that address and port'],
  [/^(ENOTFOUND|EAI_)/, 'its name was not found'],
  [/^E(NET|HOST)(UNREACH|DOWN)$/, 'the network does not reach it'],
  [/TIMEOUT|TIMEDOUT/i, 'it did not answer in time'],
  [/^(ECONNRESET|EPIPE|UND_ERR_SOCKET)$/, 'it closed the connection'],
  [/ALTNAME/, 'its certificate is for another name'],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/, 'its certificate is out of date, or this computer’s clock is wrong'],
  [/CERT|UNABLE_TO_VERIFY/, 'its certificate is not trusted'],
  [/^(EPROTO|ERR_SSL)/, 'no encrypted connection could be made on that port'],
];

/** Goes by the error's code alone, because its message may quote an address that holds a secret. */
export function explainNetworkError(error: unknown): string {
  const { code, name, cause, errors } = error as NodeJS.ErrnoException & { errors?: unknown[] };
  const inner = cause ?? errors?.[0];
  if (inner) return explainNetworkError(inner);
  const key = typeof code === 'string' ? code : name;
  return REASONS.find(([pattern]) => pattern.test(key))?.[1] ?? 'the connection failed';
}
