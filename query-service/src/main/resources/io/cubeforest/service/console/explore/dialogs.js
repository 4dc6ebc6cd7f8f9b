import { get } from '../lib/api.js';
import { levelChoices, levelNamed, metricsOf } from '../lib/cube.js';
import { el, show } from '../lib/dom.js';
import { counted, grouped, sentence, words } from '../lib/format.js';
import { dialog, failure, member, notice, select, table, waiting } from '../lib/parts.js';

const MATCHES_MAX = 50;
const AGGREGATES = { sum: 'Sum', avg: 'Average', min: 'Min', max: 'Max', count: 'Count' };

export function chooseMetrics(cube, state, change) {
  const all = metricsOf(cube);
  const chosen = new Set(state.metrics.map(({ id }) => id));
  const box = (metric) => metric && el('input', {
    type: 'checkbox',
    'aria-label': metric.label,
    checked: chosen.has(metric.id),
    onchange: ({ target }) => (target.checked ? chosen.add(metric.id) : chosen.delete(metric.id)),
  });
  const rows = [...new Set(all.map(({ measure }) => measure))].map((name) => [
    sentence(words(name ?? 'events')),
    ...Object.keys(AGGREGATES).map((key) => box(all.find(({ measure, aggregate }) => measure === name && aggregate === key))),
  ]);
  const columns = ['', ...Object.values(AGGREGATES)].map((name) => ({ name }));
  dialog('Measures', el('.metrics', {}, table('Measures', columns, rows)), () => {
    change({ metrics: all.filter(({ id }) => chosen.has(id)) });
  });
}

/** Adds a filter, or edits the one given. */
export function editFilter(cube, state, change, filter) {
  const filterOn = (level) => state.filters.find((other) => other.level === level);
  const list = el('.matches', { role: 'group', 'aria-label': 'Members' }, waiting());
  const summary = el('p.muted', { role: 'status' });
  const exclude = el('input', { type: 'checkbox' });
  const search = el('input', { type: 'search', placeholder: 'Search members', 'aria-label': 'Search members', autofocus: true, oninput: () => find(150) });
  let level;
  let chosen;
  let searching = new AbortController();

  function start(on) {
    level = on;
    chosen = new Set(filterOn(level)?.members);
    exclude.checked = filterOn(level)?.exclude ?? false;
    search.value = '';
    show(list, waiting());
    find(0);
  }

  function find(delay) {
    searching.abort();
    const { signal } = (searching = new AbortController());
    setTimeout(() => get(`members?${new URLSearchParams({ level: level.name, q: search.value, limit: MATCHES_MAX })}`, signal)
      .then(offer, (error) => signal.aborted || show(list, failure(error))), delay);
  }

  function offer({ members, matches }) {
    const found = new Map(members.map(({ value, events }) => [value === null ? null : String(value), events]));
    const values = [...new Set([...chosen].filter((value) => !found.has(value))), ...found.keys()];
    list.replaceChildren(...values.map((value) => el('label', {},
      el('input', { type: 'checkbox', checked: chosen.has(value), onchange: ({ target }) => (target.checked ? chosen.add(value) : chosen.delete(value)) }),
      member(value), found.has(value) && el('span.muted', {}, counted(found.get(value), 'event')))));
    if (!found.size) list.append(notice('No member matches'));
    show(summary, matches > found.size ? `${found.size} of ${grouped(matches)} members. Type to narrow them.` : counted(matches, 'member'));
  }

  start(filter?.level ?? state.by);
  dialog('Filter', [
    el('.row', {}, select('Level', levelChoices(cube), level.name, (name) => start(levelNamed(cube, name))),
      el('span.fill'), el('label', {}, exclude, 'Exclude these')),
    search, list, summary,
  ], () => {
    searching.abort();
    const others = state.filters.filter((other) => other !== filterOn(level));
    change({ filters: chosen.size ? [...others, { level, members: [...chosen], exclude: exclude.checked }] : others });
  });
}
