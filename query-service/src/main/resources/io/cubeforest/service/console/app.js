// The shell: the theme, the connection, the token, and which view is shown.
import { explore } from './explore/explore.js';
import { forest } from './forest/forest.js';
import { poll } from './lib/api.js';
import { el } from './lib/dom.js';
import { duration, sentence } from './lib/format.js';
import { failure, notice, waiting } from './lib/parts.js';
import { current } from './lib/route.js';
import { thisBrowser, thisTab } from './lib/storage.js';
import { sql } from './sql/sql.js';
import { status } from './status/status.js';
import { tuning } from './tuning/tuning.js';

const LIVE_MILLIS = 10_000;

/** A view fills the page and works until its signal. It may return a function that takes later addresses. */
const VIEWS = new Map(Object.entries({ explore, sql, forest, tuning, status }));

const [root, pulse, outage] = ['view', 'pulse', 'outage'].map((id) => document.getElementById(id));
let cube = null;
let trouble = null;
let shown = { key: null, life: new AbortController() };
let connection = new AbortController();

function render() {
  const { view, params } = current();
  const name = VIEWS.has(view) ? view : 'explore';
  for (const link of document.querySelectorAll('nav a[data-view]')) {
    link.ariaCurrent = link.dataset.view === name ? 'page' : null;
    if (link.ariaCurrent) {
      link.href = view === name && location.hash ? location.hash : link.href;
      document.title = [link.textContent, cube?.name, 'Cubeforest'].filter(Boolean).join(' · ');
    }
  }
  const locked = trouble?.kind === 'unauthenticated';
  // Status needs no cube, and is most wanted when there is none.
  const usable = !locked && (cube || (name === 'status' && trouble));
  outage.hidden = !(trouble && cube) || locked;
  outage.textContent = trouble ? `${sentence(trouble.message)}. The figures below may be out of date.` : '';
  const key = JSON.stringify(usable ? [name, cube] : [trouble?.message, thisTab.get('token')]);
  if (key === shown.key) {
    if (shown.hash !== location.hash) shown.follow?.(params);
  } else {
    shown.life.abort();
    shown = { key, life: new AbortController() };
    document.querySelector('dialog')?.close();
    root.replaceChildren();
    if (usable) shown.follow = VIEWS.get(name)({ root, cube, params, signal: shown.life.signal });
    else root.append(el('.card.gate', {}, locked ? tokenForm() : obstacle()));
    root.querySelector('[type=password]')?.focus();
  }
  shown.hash = location.hash;
}

function obstacle() {
  if (!trouble) return waiting();
  return trouble.kind === 'unavailable'
    ? notice('Waiting for data', `${sentence(trouble.message)}.\nThis page will go on by itself.`)
    : failure(trouble);
}

function tokenForm() {
  const input = el('input', { type: 'password', 'aria-label': 'Token', required: true, pattern: '\\s*[!-~]+\\s*', autocomplete: 'off' });
  const onsubmit = (event) => {
    event.preventDefault();
    thisTab.set('token', input.value.trim());
    connect();
  };
  return [
    el('h2', {}, 'This server needs a token'),
    el('p.muted', { role: 'alert' }, thisTab.get('token')
      ? 'That token was not accepted. Try another.'
      : 'Ask whoever runs it. The token is kept until you close this tab.'),
    el('form', { onsubmit }, input, el('button.primary', {}, 'Connect')),
  ];
}

function beat(state, text) {
  pulse.dataset.state = state;
  pulse.textContent = text;
  render();
}

function connect() {
  connection.abort();
  connection = new AbortController();
  poll('cube', 2000, connection.signal, ({ snapshot, age_ms: age, ...shape }) => {
    [cube, trouble] = [shape, null];
    pulse.title = `Snapshot ${snapshot}`;
    if (age < LIVE_MILLIS) beat('live', 'Live');
    else beat('idle', `Last change ${duration(age)} ago`);
  }, (error) => {
    trouble = error;
    if (error.kind === 'unauthenticated') connection.abort();
    if (error.kind === 'offline') beat('down', 'Reconnecting');
    else beat('idle', error.kind === 'unauthenticated' ? 'Locked' : 'Waiting');
  });
}

const systemDark = matchMedia('(prefers-color-scheme: dark)');

function applyTheme() {
  document.documentElement.dataset.theme = thisBrowser.get('theme') ?? (systemDark.matches ? 'dark' : 'light');
  dispatchEvent(new Event('themechange'));
}

document.getElementById('theme').addEventListener('click', () => {
  thisBrowser.set('theme', document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark');
  applyTheme();
});
systemDark.addEventListener('change', applyTheme);
addEventListener('hashchange', render);
applyTheme();
render();
connect();
