// Each panel as a function of the state and the latest results. A row's first value is its member.
import { el } from '../lib/dom.js';
import { sentence, words } from '../lib/format.js';
import { figure, member } from '../lib/parts.js';
import { between } from './periods.js';
import { COLUMNS_MAX, PERIODS_MAX, TOP } from './statements.js';

export const memberOf = (value) => (value === null ? null : String(value));

/** The key keeps a button, and so its listener, from being reused for another member. */
function drillButton(level, value, drill, ...content) {
  return el('button.link', { type: 'button', 'data-key': JSON.stringify([level.name, value]), onclick: () => drill(level, value) }, content);
}

export function totals(state, row, choose) {
  return state.metrics.map((metric, i) => el('button.card.tile', {
    type: 'button',
    'data-key': metric.id,
    'aria-pressed': String(metric === state.metric),
    onclick: () => choose(metric),
  }, el('span.caption', {}, metric.label), el('span.figure', {}, figure(row?.[i]))));
}

export function points(state, grain, rows) {
  const values = new Map(rows.map(([period, value]) => [String(period), value]));
  return between(grain, String(rows.at(-1)[0]), String(rows[0][0]), PERIODS_MAX).map((label) => {
    const value = values.get(label) ?? null;
    return { label, value, plotted: value === null && !state.metric.additive ? null : Number(value) };
  });
}

export function ranking(state, rows, drill) {
  const column = 1 + state.metrics.indexOf(state.metric);
  const leaders = rows.slice(0, TOP);
  const longest = Math.max(...leaders.map((row) => Math.abs(row[column]))) || 1;
  return el('ol.ranking', {}, leaders.map((row) => el('li', { 'data-key': JSON.stringify(row[0]) },
    drillButton(state.by, memberOf(row[0]), drill, member(memberOf(row[0])), figure(row[column]),
      el('span.bar', { class: row[column] < 0 && 'negative', style: { width: `${(100 * Math.abs(row[column])) / longest}%` } })))));
}

/** The rows or columns that are shown: the leading ones, or the latest in order of time. */
export function shownOf(level, rows, max) {
  return level.unit ? rows.slice(0, max).reverse() : rows.slice(0, max);
}

/** The table. Its totals come from the server, since an average or a limited list cannot be added up here. */
export function pivot(state, across, results, asked, drill, list) {
  const { by, metric, metrics } = state;
  const columns = across ? shownOf(across, results.columns.rows, COLUMNS_MAX) : [];
  const summed = across ? [metric] : metrics;
  const cells = new Map(results.cells?.rows.map(([row, column, value]) => [JSON.stringify([memberOf(row), memberOf(column)]), value]));
  const at = (level, value) => ({ level, members: [memberOf(value)] });
  const behind = (value, ...cell) => (value === undefined ? figure(value) : el('button.link', {
    type: 'button',
    title: 'Show the events',
    'data-key': JSON.stringify(cell.map(({ level, members }) => [level.name, members])),
    onclick: () => list(cell),
  }, figure(value)));
  const cell = (row, column) => {
    const known = results.cells && asked.rows.includes(row) && asked.columns.includes(column);
    return el('td.number', {}, known ? behind(cells.get(JSON.stringify([row, column])), at(by, row), at(across, column)) : el('span.muted', {}, '…'));
  };
  const sums = (values, ...row) => summed.map((one) => el('td.number', { class: across && 'sum' }, behind(values[metrics.indexOf(one)], ...row)));
  const heading = (level, value) => drillButton(level, memberOf(value), drill, member(memberOf(value)));
  return el('.scroll', { tabindex: 0, role: 'group', 'aria-label': 'Table' }, el('table.pivot', {},
    el('thead', {}, el('tr', {},
      el('th', { scope: 'col' }, sentence(words(by.name))),
      summed.map((one) => el('th.number', { scope: 'col', class: across && 'sum' }, across ? 'Total' : one.label)),
      columns.map(([value]) => el('th.number', { scope: 'col' }, heading(across, value))))),
    el('tbody', {}, shownOf(by, results.rows.rows, state.rows).map(([value, ...values]) => el('tr', { 'data-key': JSON.stringify(value) },
      el('th', { scope: 'row' }, heading(by, value)),
      sums(values, at(by, value)),
      columns.map(([column]) => cell(memberOf(value), memberOf(column)))))),
    el('tfoot', {}, el('tr', {},
      el('th', { scope: 'row' }, results.rows.rows.length > state.rows ? 'Total, with the rest' : 'Total'),
      sums(results.totals.rows[0]),
      columns.map(([column, value]) => el('td.number', {}, behind(value, at(across, column))))))));
}
