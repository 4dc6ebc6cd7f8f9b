import { csv } from '../lib/api.js';
import { seriesChart } from '../lib/chart.js';
import { levelChoices, levelNamed, timeLevels } from '../lib/cube.js';
import { el, show } from '../lib/dom.js';
import { sentence, words } from '../lib/format.js';
import { download, failure, notice, select, waiting } from '../lib/parts.js';
import { address } from '../lib/route.js';
import { thisTab } from '../lib/storage.js';
import { showEvents } from './events.js';
import { follow } from './feed.js';
import { pivot, points, ranking, totals } from './panels.js';
import { ROWS, climb, drill, read, write } from './state.js';
import { COLUMNS_MAX, PERIODS_MAX, TOP, wholeTable } from './statements.js';
import { chips, controls, trail } from './toolbar.js';

function panel(name, ...more) {
  const [title, tools, body, foot] = [el('h2'), el('.row'), el('div', {}, waiting()), el('footer')];
  return { title, tools, body, foot, node: el(`section.card.${name}`, {}, el('header', {}, title, tools), body, more, foot) };
}

export function explore({ root, cube, params, signal }) {
  let state;
  let shape; // The grain and the columns of what is on the screen.
  let life = new AbortController();

  const change = (changes) => { location.hash = write({ ...state, ...changes }); };
  // Until the new results are in, what is on the screen belongs to the old state.
  const busy = () => page.ariaBusy === 'true';
  const drillInto = (level, value) => busy() || change(drill(cube, state, level, value));
  const listEvents = (cell) => busy() || showEvents(cube, state, cell);

  const chart = seriesChart({ height: 290, signal, onPick: ({ label }) => drillInto(shape.grain, label) });
  const bar = controls(cube, () => state, change);
  const [heading, subtitle, filters, tiles, problem] = [el('div'), el('p.muted'), el('.row'), el('.tiles'), el('.card', { hidden: true })];
  const [time, top, table] = [panel('time', chart.node), panel('top'), panel('table')];
  const [statement, toEditor, exportNote] = [el('pre.sql'), el('a', {}, 'Open in the SQL editor'), el('span.muted', { role: 'alert' })];
  const page = el('.explore', {}, tiles, el('.charts', {}, timeLevels(cube).length > 0 && time.node, top.node), table.node,
    el('details.card', {}, el('summary', {}, 'The SQL for this table'), statement, toEditor));
  const head = el('.row.head', {}, el('.fill', {}, heading, subtitle), bar.node);
  root.append(head, filters, problem, page);

  function stop(error, ...more) {
    [problem.hidden, page.hidden] = [false, true];
    problem.replaceChildren(failure(error), ...more);
  }

  function open(latest) {
    life.abort();
    life = new AbortController();
    try {
      state = read(cube, latest);
    } catch (error) {
      [head.hidden, filters.hidden] = [true, true];
      stop(error, el('p.restart', {}, el('a', { href: address('explore') }, 'Start again')));
      return;
    }
    [head.hidden, problem.hidden, page.hidden, page.ariaBusy] = [false, true, false, 'true'];
    heading.replaceChildren(trail(cube, state, change));
    filters.replaceChildren(...chips(cube, state, change));
    filters.hidden = !state.filters.length;
    bar.update(state);
    if (!shape) show(tiles, totals(state, null, choose));
    follow(cube, state, AbortSignal.any([signal, life.signal]), render, (error) => {
      // The shell tells of a lost connection, and the last figures are still worth seeing.
      if (error.kind !== 'offline' || busy()) stop(error);
    });
  }

  function choose({ id }) {
    change({ metric: state.metrics.find((metric) => metric.id === id) ?? state.metric });
  }

  async function exportCsv({ currentTarget: button }) {
    [button.disabled, exportNote.textContent] = [true, ''];
    await csv(wholeTable(cube, state, shape)).then(
      (blob) => download(`${cube.name}-by-${state.by.name}.csv`, blob),
      (error) => { exportNote.textContent = sentence(error.message); });
    button.disabled = false;
  }

  function renderTools() {
    const focused = page.contains(document.activeElement) && document.activeElement.ariaLabel;
    const grains = timeLevels(cube).map(({ name }) => [name, words(name)]);
    time.tools.replaceChildren(select('Period', grains, shape.grain?.name, (name) => change({ grain: levelNamed(cube, name) })));
    top.tools.replaceChildren(select('Split by', levelChoices(cube), state.by.name, (name) => change({ by: levelNamed(cube, name) })));
    table.tools.replaceChildren(exportNote,
      select('Columns', [['', 'measures'], ...levelChoices(cube, state.by)], shape.across?.name ?? '', (name) => change({ across: levelNamed(cube, name) ?? null })),
      el('button', { type: 'button', onclick: exportCsv }, 'Export CSV'));
    [...page.querySelectorAll('select')].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
    const sql = wholeTable(cube, state, shape);
    statement.textContent = sql;
    toEditor.href = address('sql', { q: sql });
    thisTab.set('lastQuery', sql);
  }

  function render({ shape: latest, results, cells, span }) {
    const fresh = busy();
    const reshaped = fresh || latest !== shape;
    [shape, page.ariaBusy, problem.hidden, page.hidden] = [latest, 'false', true, false];
    if (reshaped) renderTools();
    const { by, metric } = state;
    const { grain, across } = shape;
    const refusal = (...answers) => answers.filter((answer) => answer?.error).map(({ kind, error }) => failure({ kind, message: error }))[0];
    const period = span?.[0] && [...new Set(span)].join(' to ');
    show(subtitle, [period, !state.trail.length && `Click a name to drill in${cube.keep_events ? ', or a figure in the table for its events' : ''}`].filter(Boolean).join(' · '));
    if (results.totals.error) {
      stop({ kind: results.totals.kind, message: results.totals.error });
      return;
    }
    const narrowed = state.trail.length || state.filters.length || state.from || state.to;
    const empty = results.totals.rows[0].at(-1) === 0 && (narrowed
      ? () => notice('No events match', 'Widen the dates or remove a filter.')
      : () => notice('No events yet', 'They will show here as they arrive.'));
    const instead = (...answers) => (empty ? empty() : refusal(...answers));

    show(tiles, totals(state, results.totals.rows[0], choose));
    if (grain) {
      const title = `${metric.label} by ${words(grain.name)}`;
      const obstacle = instead(results.series);
      const series = obstacle ? [] : points(state, grain, results.series.rows);
      show(time.title, title);
      show(time.body, obstacle);
      chart.node.hidden = Boolean(obstacle);
      chart.update(title, series);
      show(time.foot, series.length === PERIODS_MAX && `The latest ${PERIODS_MAX} periods.`);
    }
    const leaders = results.top ?? results.rows;
    show(top.title, leaders.rows?.length > TOP ? `Top ${TOP} by ${metric.label.toLowerCase()}` : `${metric.label} by ${words(by.name)}`);
    show(top.body, instead(leaders) ?? ranking(state, leaders.rows, drillInto));
    show(table.title, across ? `${metric.label} by ${words(by.name)} and ${words(across.name)}` : `Totals by ${words(by.name)}`);
    show(table.body, instead(results.rows, results.columns, results.cells) ?? pivot(state, across, results, cells, drillInto, listEvents));
    show(table.foot, limits(results));
    if (fresh && document.activeElement === document.body && state.trail.length) heading.querySelector('h1').focus({ preventScroll: true });
  }

  function limits({ rows, columns }) {
    const cut = (level, answer, max, noun) => answer?.rows?.length > max && `The ${level.unit ? 'latest' : 'top'} ${max} ${noun} are shown. `;
    const notes = [cut(state.by, rows, state.rows, 'rows'), cut(shape.across, columns, COLUMNS_MAX, 'columns')];
    return notes.some(Boolean) && [notes, 'The CSV has all. ',
      notes[0] && state.rows === ROWS[0] && el('a', { href: write({ ...state, rows: ROWS[1] }) }, 'Show more')];
  }

  addEventListener('keydown', ({ key, target }) => {
    if (key === 'Backspace' && state?.trail.length && !target.closest('input, dialog')) change(climb(state, state.trail.length - 1));
  }, { signal });
  open(params);
  return open;
}
