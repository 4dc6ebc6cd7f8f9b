// The SQL behind Explore. Names come quoted from the server, and every member goes through literal().
import { columnsOf, timeLevels } from '../lib/cube.js';
import { finestWithin } from './periods.js';
import { literal } from './state.js';

export const TOP = 8;
export const COLUMNS_MAX = 24;
export const PERIODS_MAX = 3000;

/** The level that the date range is set on. */
export const rangeLevel = (cube) => timeLevels(cube).find(({ unit }) => unit === 'day') ?? timeLevels(cube).at(-1);

function among({ level, members, exclude }) {
  const values = members.filter((value) => value !== null).map((value) => literal(level, value));
  const withNull = members.includes(null);
  if (!values.length) return `${level.sql} IS ${exclude ? 'NOT ' : ''}NULL`;
  const test = values.length === 1
    ? `${level.sql} ${exclude ? '<>' : '='} ${values[0]}`
    : `${level.sql} ${exclude ? 'NOT IN' : 'IN'} (${values.join(', ')})`;
  // A comparison drops null, so it has to be asked for wherever it should stay.
  return withNull === Boolean(exclude) ? test : `(${test} OR ${level.sql} IS NULL)`;
}

function conditions(cube, { trail, filters, from, to }) {
  const level = rangeLevel(cube);
  const bound = (operator, value, hour) => value && `${level.sql} ${operator} ${literal(level, level.unit === 'hour' ? value + hour : value)}`;
  return [...[...trail, ...filters].map(among), bound('>=', from, 'T00'), bound('<=', to, 'T23')].filter(Boolean);
}

function select(cube, state, { levels = [], figures, also = [], order, limit, offset }) {
  const names = levels.map(({ sql }) => sql);
  const where = [...conditions(cube, state), ...also];
  return [
    `SELECT ${[...names, ...figures.map(({ sql }) => sql)].join(', ')}`,
    `FROM ${cube.sql}`,
    where.length && `WHERE ${where.join('\n  AND ')}`,
    names.length && `GROUP BY ${names.join(', ')}`,
    order && `ORDER BY ${order}`,
    limit && `LIMIT ${limit}`,
    offset && `OFFSET ${offset}`,
  ].filter(Boolean).join('\n');
}

/** Settles what was left automatic, given the first and last time that have events, if those are known. */
export function layout(cube, state, span) {
  const levels = timeLevels(cube);
  const within = (max) => span && finestWithin(levels, span, max);
  const fixed = (level) => state.trail.some((step) => step.level === level);
  const suggested = !state.by.unit && !fixed(within(13)) ? within(13) : null;
  const across = state.across === undefined ? suggested : state.across;
  return { grain: state.grain ?? within(130) ?? levels[0], across: across === state.by ? null : across ?? null };
}

/**
 * Returns the statements by name. The pivot's cells can be asked for only once its rows and columns are known. Twice
 * as many rows are read as are shown, so that a change in the ranking seldom needs new cells.
 */
export function statements(cube, state, { grain, across }, cells) {
  const { by, metric, metrics } = state;
  const finest = timeLevels(cube).at(-1);
  const ask = (parts) => select(cube, state, parts);
  const ranked = (level, figures, limit, latest = level.unit) =>
    ask({ levels: [level], figures, order: `${latest ? level.sql : metric.sql} DESC`, limit });
  return Object.fromEntries(Object.entries({
    totals: ask({ figures: [...metrics, { sql: 'count(*)' }] }),
    span: finest && ask({ figures: [{ sql: `min(${finest.sql})` }, { sql: `max(${finest.sql})` }] }),
    series: grain && ranked(grain, [metric], PERIODS_MAX),
    rows: ranked(by, metrics, 2 * state.rows),
    top: by.unit && ranked(by, metrics, TOP, false),
    columns: across && ranked(across, [metric], COLUMNS_MAX + 1),
    cells: across && cells && ask({
      levels: [by, across],
      figures: [metric],
      also: [among({ level: by, members: cells.rows }), among({ level: across, members: cells.columns })],
    }),
  }).filter(([, sql]) => sql));
}

/**
 * Returns the statements that count a cell's events, and that list them or a page of them. The other columns break
 * ties, so that no event is on two pages.
 */
export function eventStatements(cube, state, cell, { column, descending }, page) {
  const also = cell.map(among);
  const order = [`${column.sql}${descending ? ' DESC' : ''}`, ...columnsOf(cube).filter((other) => other !== column).map(({ sql }) => sql)];
  return {
    count: select(cube, state, { figures: [{ sql: 'count(*)' }], also }),
    list: select(cube, state, { figures: [{ sql: '*' }], also, order: order.join(', '), ...page }),
  };
}

/** Returns the statement for the whole table, with no limit. */
export function wholeTable(cube, state, { across }) {
  const levels = [state.by, across].filter(Boolean);
  const order = across || state.by.unit ? levels.map(({ sql }) => sql).join(', ') : `${state.metric.sql} DESC`;
  return select(cube, state, { levels, figures: state.metrics, order });
}
