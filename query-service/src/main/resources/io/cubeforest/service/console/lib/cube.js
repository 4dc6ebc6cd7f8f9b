import { sentence, words } from './format.js';

const UNITS = ['year', 'fiscal_year', 'quarter', 'fiscal_quarter', 'month', 'week', 'day', 'hour'];
const PREFIXES = { sum: '', avg: 'average ', min: 'lowest ', max: 'highest ', count: 'events with ' };

export const levelsOf = (cube) => cube.dimensions.flatMap((dimension) => dimension.levels);

export const levelNamed = (cube, name) => levelsOf(cube).find((level) => level.name === name);

/** The columns of an event, in the order of SELECT *. */
export const columnsOf = (cube) => [...levelsOf(cube), ...cube.measures, ...cube.attributes];

/** The levels of the first time dimension, from coarse to fine. */
export function timeLevels(cube) {
  const levels = cube.dimensions.find((dimension) => dimension.time)?.levels ?? [];
  return [...levels].sort((a, b) => UNITS.indexOf(a.unit) - UNITS.indexOf(b.unit));
}

/** The levels as choices for a select. */
export function levelChoices(cube, except) {
  return cube.dimensions
    .map(({ name, levels }) => ({
      group: words(name),
      choices: levels.filter((level) => level !== except).map((level) => [level.name, words(level.name)]),
    }))
    .filter(({ choices }) => choices.length);
}

/** All that can be shown as a figure. Money comes first, which is likely what has decimals and is not a price. */
export function metricsOf(cube) {
  const rank = ({ name, scale }) => (/revenue|sales|amount/i.test(name) ? 0 : scale > 0 && !/price|cost|discount/i.test(name) ? 1 : 2);
  const ofMeasure = (measure) => Object.keys(PREFIXES).filter((name) => measure.aggregates.includes(name)).map((name) => ({
    id: `${name}:${measure.name}`,
    aggregate: name,
    measure: measure.name,
    label: sentence(PREFIXES[name] + words(measure.name)),
    sql: `${name}(${measure.sql})`,
    additive: name === 'sum' || name === 'count',
  }));
  return [
    ...[...cube.measures].sort((a, b) => rank(a) - rank(b)).flatMap(ofMeasure),
    { id: 'events', aggregate: 'count', label: 'Events', sql: 'count(*)', additive: true },
  ];
}
