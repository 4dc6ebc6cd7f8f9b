import { query } from '../lib/api.js';
import { columnsOf, timeLevels } from '../lib/cube.js';
import { el, show } from '../lib/dom.js';
import { grouped, memberText, words } from '../lib/format.js';
import { grid } from '../lib/grid.js';
import { dialog, failure, notice, waiting } from '../lib/parts.js';
import { address } from '../lib/route.js';
import { eventStatements } from './statements.js';

const PAGE_ROWS = 50;

/** The latest first, if the cube has a time. */
function firstOrder(cube) {
  const dimension = cube.dimensions.find(({ time }) => time);
  const time = dimension && (cube.attributes.find((attribute) => attribute.time_dimension === dimension.name) ?? timeLevels(cube).at(-1));
  return { column: time ?? columnsOf(cube)[0], descending: Boolean(time) };
}

/** Opens the list of the events behind a cell, which is a {level, members} for its row and one for its column, or fewer. */
export function showEvents(cube, state, cell) {
  const named = [...state.trail, ...cell].map(({ level, members: [value] }) => `${words(level.name)} ${memberText(value)}`);
  const title = named.length ? `Events of ${[...new Set(named)].join(', ')}` : 'Events';
  if (!cube.keep_events) {
    dialog(title, notice('This store keeps only totals',
      "To list events, put 'keep_events: true' in the cube file. Then rebuild from the topic, or load the files into a new store."));
    return;
  }
  let order = firstOrder(cube);
  let offset = 0;
  let asking = new AbortController();
  const [body, place, statement] = [el('.list', {}, waiting()), el('span.fill.muted', { role: 'status' }), el('pre.sql')];
  const toEditor = el('a', {}, 'Open in the SQL editor');
  const step = (text, rows) => el('button', { type: 'button', disabled: true, onclick: () => ask(order, offset + rows) }, text);
  const [previous, next] = [step('Previous', -PAGE_ROWS), step('Next', PAGE_ROWS)];
  const box = dialog(title, [body, el('.row', {}, place, previous, next),
    el('details', {}, el('summary', {}, 'The SQL for this page'), statement, toEditor)]);
  box.classList.add('events');
  box.addEventListener('close', () => asking.abort());

  function heading(name, i) {
    const column = columnsOf(cube)[i];
    const sortBy = () => ask({ column, descending: column === order.column && !order.descending }, 0);
    return {
      name: el('button.link', { type: 'button', onclick: sortBy }, name),
      sort: column === order.column && (order.descending ? 'descending' : 'ascending'),
    };
  }

  async function ask(wantedOrder, wantedOffset) {
    asking.abort();
    const { signal } = (asking = new AbortController());
    const { count, list } = eventStatements(cube, state, cell, wantedOrder, { limit: PAGE_ROWS, offset: wantedOffset });
    body.ariaBusy = 'true';
    const [page, total, error] = await Promise.all([query(list, signal), query(count, signal)]).catch((cause) => [null, null, cause]);
    if (signal.aborted) return;
    [order, offset, statement.textContent, toEditor.href] = [wantedOrder, wantedOffset, list, address('sql', { q: list })];
    const end = offset + (page?.rows.length ?? 0);
    // A commit may come between the two statements, and then the count is not this list's.
    const all = page && page.snapshot === total.snapshot ? total.rows[0][0] : null;
    if (error) show(body, failure(error));
    else show(body, end > offset ? grid(cube, 'Events', page, heading) : notice('No events match'));
    show(place, end > offset && [`${grouped(offset + 1)} to ${grouped(end)}`, all !== null && ` of ${grouped(all)}`]);
    [previous.disabled, next.disabled, body.ariaBusy] = [offset === 0, end < offset + PAGE_ROWS || end === all, 'false'];
    body.querySelector('.scroll')?.scrollTo({ top: 0 });
  }

  ask(order, 0);
}
