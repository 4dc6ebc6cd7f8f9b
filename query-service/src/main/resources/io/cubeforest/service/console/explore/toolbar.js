import { el } from '../lib/dom.js';
import { sentence, words } from '../lib/format.js';
import { member } from '../lib/parts.js';
import { chooseMetrics, editFilter } from './dialogs.js';
import { climb } from './state.js';
import { rangeLevel } from './statements.js';

const NAMED_MEMBERS_MAX = 3;
const EXAMPLES = { year: '2024', quarter: '2024-Q1', month: '2024-03', week: '2024-W09' };

/** The way down to this view, in which each step leads back up. */
export function trail(cube, state, change) {
  // A number, or no name at all, says little without its level, and a fiscal period looks like a calendar one.
  const step = ({ level, members: [value] }) => [(!level.unit || level.fiscal_year_start !== null) && !/\p{L}{2}/u.test(value ?? '') && `${sentence(words(level.name))} `, member(value)];
  const names = [sentence(words(cube.name)), ...state.trail.map(step)];
  return el('nav.trail', { 'aria-label': 'Drill path' }, names.map((name, steps) => (steps === state.trail.length
    ? el('h1', { tabindex: -1 }, name)
    : [el('button.link', { type: 'button', onclick: () => change(climb(state, steps)) }, name), el('span', { 'aria-hidden': 'true' }, '›')])));
}

export function chips(cube, state, change) {
  return state.filters.map((filter) => {
    const { level, members, exclude } = filter;
    const named = members.slice(0, NAMED_MEMBERS_MAX).map((value, i) => [i > 0 && ', ', member(value)]);
    return el('span.chip', {},
      el('button.link', { type: 'button', onclick: () => editFilter(cube, state, change, filter) },
        el('span.muted', {}, `${words(level.name)} is ${exclude ? 'not ' : ''}`), named,
        members.length > named.length && ` +${members.length - named.length}`),
      el('button.quiet', {
        type: 'button',
        'aria-label': `Remove the filter on ${words(level.name)}`,
        onclick: () => change({ filters: state.filters.filter((other) => other !== filter) }),
      }, '×'));
  });
}

/** The controls that outlive a change of the view, so that typing a date is not interrupted. */
export function controls(cube, currentState, change) {
  const level = rangeLevel(cube);
  const example = EXAMPLES[level?.unit?.replace('fiscal_', '')];
  const bounds = (level ? ['from', 'to'] : []).map((key) => el('input', {
    name: key,
    type: example ? 'text' : 'date',
    placeholder: example,
    size: example && 8,
    min: '1000-01-01',
    max: '9999-12-31',
    onchange: ({ target }) => target.validity.valid && change({ [key]: target.value.trim() }),
  }));
  return {
    node: el('.row.controls', {},
      bounds.map((input) => el('label', {}, el('span.caption', {}, sentence(input.name)), input)),
      el('button', { type: 'button', onclick: () => editFilter(cube, currentState(), change) }, 'Filter'),
      el('button', { type: 'button', onclick: () => chooseMetrics(cube, currentState(), change) }, 'Measures')),
    update(state) {
      bounds.filter((input) => input.value !== state[input.name]).forEach((input) => { input.value = state[input.name]; });
    },
  };
}
