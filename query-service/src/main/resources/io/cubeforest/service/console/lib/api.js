import { thisTab } from './storage.js';

const RETRY_MILLIS = 2000;
const SILENCE_MILLIS = 15_000;
const ANSWER_CHARS_MAX = 16 << 20;
const PASSING = new Set(['offline', 'unavailable', 'cancelled', 'unauthenticated']);

/** Its kind is the server's, or 'offline' or 'unauthenticated'. */
export class ApiError extends Error {
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }
}

const offline = () => new ApiError('offline', 'the server cannot be reached');

/** Parses JSON, but keeps as text any integer that a JavaScript number might round. */
function parse(text) {
  return JSON.parse(text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g,
    (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token)));
}

async function call(path, { body, accept = 'application/json', signal }, read) {
  const token = thisTab.get('token');
  try {
    const response = await fetch(`v1/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        Accept: accept,
        ...(body && { 'Content-Type': 'application/json' }),
        ...(token && { Authorization: `Bearer ${token}` }),
      },
      body: body && JSON.stringify(body),
      signal,
    });
    if (response.ok) return await read(response);
    const { kind, error } = await response.json().catch(() => ({}));
    throw new ApiError(response.status === 401 ? 'unauthenticated' : kind ?? 'unavailable',
      error ?? `the server answered with status ${response.status}`);
  } catch (error) {
    throw error instanceof ApiError ? error : offline();
  }
}

async function json(response) {
  let text = '';
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    text += part.value;
    if (text.length > ANSWER_CHARS_MAX) {
      await reader.cancel();
      throw new ApiError('limit', 'the result is over 16 MiB, too large for a page; add a LIMIT, or use cubeforest query');
    }
  }
  return parse(text);
}

export const get = (path, signal) => call(path, { signal }, json);

export const query = (sql, signal) => call('query', { body: { sql }, signal }, json);

/** The byte order mark tells a spreadsheet that this is UTF-8. */
export const csv = (sql) => call('query', { body: { sql }, accept: 'text/csv' },
  async (response) => new Blob(['\ufeff', await response.blob()], { type: 'text/csv' }));

const pause = (millis) => new Promise((resolve) => setTimeout(resolve, millis));

/** Gets a path again and again until the signal, except while the tab is hidden. */
export async function poll(path, millis, signal, onAnswer, onError) {
  for (let first = true; !signal.aborted; first = false) {
    if (first || !document.hidden) {
      await get(path, AbortSignal.any([signal, AbortSignal.timeout(SILENCE_MILLIS)]))
        .then((answer) => signal.aborted || onAnswer(answer), (error) => signal.aborted || onError(error));
    }
    await pause(millis);
  }
}

/**
 * Follows statements until the signal. onResults gets an answer or an {error, kind} for each, all from one snapshot.
 * A browser allows six connections to a server, so they share one, which a hidden tab gives up. EventSource would not
 * do, since it cannot send a token.
 */
export async function watch(statements, signal, onResults, onError) {
  const body = { statements: statements.map((sql) => ({ sql })), interval_ms: 500 };
  while (!signal.aborted) {
    if (document.hidden) {
      await pause(200);
      continue;
    }
    const attempt = new AbortController();
    const ended = AbortSignal.any([signal, attempt.signal]);
    let hidden = false;
    document.addEventListener('visibilitychange', () => { hidden = true; attempt.abort(); }, { signal: ended });
    try {
      await call('watch', { body, accept: 'text/event-stream', signal: ended }, (response) =>
        readEvents(response, attempt, (results) => ended.aborted || onResults(results)));
    } catch (error) {
      if (signal.aborted || hidden) continue;
      onError(error);
      if (!PASSING.has(error.kind)) return;
      await pause(RETRY_MILLIS);
    } finally {
      attempt.abort();
    }
  }
}

async function readEvents(response, attempt, onResults) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let pending = ''; ;) {
    // The server writes every second, so a longer silence is a lost connection.
    const silence = setTimeout(() => attempt.abort(), SILENCE_MILLIS);
    const { done, value } = await reader.read().finally(() => clearTimeout(silence));
    if (done) throw offline();
    const events = (pending + value).split('\n\n');
    pending = events.pop();
    for (const [, name, data] of events.map((event) => /^event: (\w+)\ndata: (.*)$/s.exec(event)).filter(Boolean)) {
      const parsed = parse(data);
      if (name === 'error') throw new ApiError(parsed.kind, parsed.error);
      // On its own task, a fault in drawing is reported as such and not as a lost connection.
      queueMicrotask(() => onResults(parsed.results));
    }
  }
}
