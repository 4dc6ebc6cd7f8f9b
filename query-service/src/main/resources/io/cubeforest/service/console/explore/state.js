// What Explore shows, and how it is kept in the address. A member is a string or null.
import { levelNamed, levelsOf, metricsOf, timeLevels } from '../lib/cube.js';
import { address } from '../lib/route.js';

export const ROWS = [15, 100];

const isWhole = (level) => level.type === 'integer';
const suits = (level, value) => value === null || (typeof value === 'string' && (!isWhole(level) || /^-?\d+$/.test(value)));

/** Reads an address. A filter that cannot be applied is an error, since figures without it would mislead. */
export function read(cube, params) {
  const all = metricsOf(cube);
  const asked = all.filter(({ id }) => params.getAll('m').includes(id));
  const metrics = asked.length ? asked : [...all.filter(({ aggregate }) => aggregate === 'sum').slice(0, 3), all.at(-1)];
  const condition = (key) => params.getAll(key).map((text) => {
    const [name, ...members] = list(text);
    const level = levelNamed(cube, name);
    if (!level || !members.length || !members.every((value) => suits(level, value))) {
      throw new Error(`the address has a filter that does not fit this cube: ${text}`);
    }
    return { level, members, exclude: key === 'not' };
  });
  const [from, to] = ['from', 'to'].map((key) => params.get(key) ?? '');
  if ((from || to) && !timeLevels(cube).length) throw new Error('the address has dates, but this cube has no time');
  return {
    metrics,
    metric: metrics.find(({ id }) => id === params.get('chart')) ?? metrics[0],
    by: levelNamed(cube, params.get('by')) ?? (cube.dimensions.find(({ time }) => !time) ?? cube.dimensions[0]).levels[0],
    across: params.get('across') === '' ? null : levelNamed(cube, params.get('across')), // Undefined is automatic.
    grain: timeLevels(cube).find(({ name }) => name === params.get('grain')),
    trail: condition('at'),
    filters: [...condition('in'), ...condition('not')],
    from,
    to,
    rows: params.has('more') ? ROWS[1] : ROWS[0],
  };
}

function list(text) {
  try {
    return [JSON.parse(text)].flat();
  } catch {
    return [];
  }
}

export function write(state) {
  const condition = (key, { level, members }) => [key, JSON.stringify([level.name, ...members])];
  return address('explore', [
    ...state.metrics.map(({ id }) => ['m', id]),
    state.metric !== state.metrics[0] && ['chart', state.metric.id],
    ['by', state.by.name],
    state.across !== undefined && ['across', state.across?.name ?? ''],
    state.grain && ['grain', state.grain.name],
    ...state.trail.map((step) => condition('at', step)),
    ...state.filters.map((filter) => condition(filter.exclude ? 'not' : 'in', filter)),
    state.from && ['from', state.from],
    state.to && ['to', state.to],
    state.rows !== ROWS[0] && ['more', '1'],
  ].filter(Boolean));
}

/** Returns the change that narrows to a member. If its level is the split, the split moves on to the next. */
export function drill(cube, state, level, value) {
  const trail = [...state.trail.filter((step) => step.level !== level), { level, members: [value] }];
  return {
    trail,
    by: level === state.by ? below(cube, level, trail) : state.by,
    grain: level.unit ? undefined : state.grain,
    across: level === state.across ? undefined : state.across,
  };
}

/** The next level of the hierarchy, or else the first that is still open in another dimension, with time last. */
function below(cube, level, trail) {
  const fixed = new Set(trail.map((step) => step.level.name));
  const hierarchies = [...cube.dimensions].sort((a, b) => a.time - b.time).flatMap((dimension) => dimension.hierarchies)
    .filter((names) => !fixed.has(names.at(-1)));
  const names = hierarchies.find((names) => names.includes(level.name)) ?? hierarchies[0] ?? [];
  return levelsOf(cube).find(({ name }) => name === names[names.findLastIndex((name) => fixed.has(name)) + 1]) ?? level;
}

/** Returns the change that keeps so many steps of the trail, and splits by what the next one was chosen from. */
export function climb(state, steps) {
  const dropped = state.trail.slice(steps).map(({ level }) => level);
  const by = dropped.find((level) => !level.unit) ?? (state.by.unit ? dropped[0] : state.by);
  return { trail: state.trail.slice(0, steps), by, grain: undefined };
}

export const literal = (level, value) => (isWhole(level) && /^-?\d+$/.test(value) ? value : `'${value.replaceAll("'", "''")}'`);
