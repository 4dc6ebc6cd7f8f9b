import { csv, query } from '../lib/api.js';
import { metricsOf, timeLevels } from '../lib/cube.js';
import { el, show } from '../lib/dom.js';
import { counted, grouped } from '../lib/format.js';
import { grid } from '../lib/grid.js';
import { download, failure, notice, waiting } from '../lib/parts.js';
import { address } from '../lib/route.js';
import { thisTab } from '../lib/storage.js';

const ROWS_SHOWN_MAX = 1000;
const EXPLAINED = /^\s*EXPLAIN(\s+ANALYZE)?\s+/i;

function example(cube) {
  const level = (cube.dimensions.find(({ time }) => !time)?.levels[0] ?? timeLevels(cube)[0]).sql;
  const figures = [...new Set([metricsOf(cube)[0].sql, 'count(*)'])];
  return `SELECT ${level}, ${figures.join(', ')}\nFROM ${cube.sql}\nGROUP BY ${level}\nORDER BY ${figures[0]} DESC\nLIMIT 10`;
}

function schema(cube, insert) {
  const group = (title, names) => names.length > 0 && el('div', {}, el('p.muted', {}, title),
    el('.names', {}, names.map(({ name, sql }) => el('button', { type: 'button', onclick: () => insert(sql) }, name))));
  return el('aside.card.schema', { 'aria-label': 'Names to insert' }, el('h2', {}, cube.name),
    cube.dimensions.map(({ name, levels }) => group(name, levels)), group('measures', cube.measures), group('attributes', cube.attributes));
}

export function sql({ root, cube, params, signal }) {
  let running = new AbortController();
  let addressed = null;
  const editor = el('textarea', {
    'aria-label': 'SQL statement',
    spellcheck: 'false',
    autocapitalize: 'off',
    rows: 8,
    oninput: () => thisTab.set('draft', editor.value),
    onkeydown: (event) => {
      if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      run(event.shiftKey ? 'EXPLAIN ANALYZE ' : '');
    },
  });
  const output = el('section.card.result', {}, notice('Nothing has run yet', 'Press Run, or Ctrl+Enter.'));
  const button = (spec, text, onclick) => el(spec, { type: 'button', onclick }, text);
  const insert = (name) => {
    editor.setRangeText(name, editor.selectionStart, editor.selectionEnd, 'end');
    editor.focus();
  };
  root.append(el('h1', {}, 'SQL'), el('.workbench', {},
    el('section.card.editor', {}, editor, el('.row', {},
      button('button.primary', 'Run', () => run('')),
      button('button', 'Explain', () => run('EXPLAIN ')),
      button('button', 'Explain analyze', () => run('EXPLAIN ANALYZE ')),
      el('span.fill.muted.hint', {}, 'Ctrl+Enter runs'))),
    schema(cube, insert)), output);

  async function run(prefix) {
    running.abort();
    const mine = (running = new AbortController());
    const text = editor.value;
    // On a line of its own, the prefix moves a mistake's position by just that line.
    const statement = prefix && !EXPLAINED.test(text) ? `${prefix}\n${text}` : text;
    addressed = text;
    history.replaceState(null, '', address('sql', { q: text }));
    output.replaceChildren(waiting(), el('p.restart', {}, button('button', 'Stop', () => {
      mine.abort();
      output.replaceChildren(notice('Stopped'));
    })));
    const start = performance.now();
    try {
      const answer = await query(statement, AbortSignal.any([signal, mine.signal]));
      present(statement, answer, performance.now() - start);
    } catch (error) {
      if (!mine.signal.aborted && !signal.aborted) refuse(error, statement === text ? 0 : 1);
    }
  }

  function present(statement, answer, millis) {
    const plain = statement.replace(EXPLAINED, '');
    const hasPath = !/^\s*DESCRIBE/i.test(plain);
    if (hasPath) thisTab.set('lastQuery', plain);
    const foot = el('footer', { role: 'status' },
      answer.rows.length > ROWS_SHOWN_MAX && `The first ${grouped(ROWS_SHOWN_MAX)} rows are shown. The CSV has all.`);
    const save = () => csv(statement).then((blob) => download(`${cube.name}.csv`, blob), (error) => show(foot, error.message));
    output.replaceChildren(
      el('header', {}, el('h2', { role: 'status' }, counted(answer.rows.length, 'row'),
        el('span.muted.timing', {}, ` in ${grouped(millis.toFixed(1))} ms, network included · snapshot ${answer.snapshot}`)),
      hasPath && el('a', { href: address('forest') }, 'Show its path'), button('button', 'Export CSV', save)),
      grid(cube, 'Result', { ...answer, rows: answer.rows.slice(0, ROWS_SHOWN_MAX) }), foot);
  }

  /** Shows a mistake, and puts the caret where it is. */
  function refuse({ kind, message }, linesAdded) {
    const [position, line, column] = /^line (\d+), column (\d+)/.exec(message) ?? [];
    const lines = editor.value.split('\n');
    const index = line - 1 - linesAdded;
    if (position && index in lines) {
      const at = [...lines.slice(0, index), [...lines[index]].slice(0, column - 1).join('')].join('\n').length;
      editor.focus();
      editor.setSelectionRange(at, at + /^\w*/.exec(editor.value.slice(at))[0].length);
      message = message.replace(position, `line ${index + 1}, column ${column}`);
    }
    output.replaceChildren(failure({ kind, message }));
  }

  function open(latest) {
    // The address that run() wrote comes back here later, and must not undo what has been typed since.
    if (addressed !== null && latest.get('q') === addressed) return;
    addressed = latest.get('q');
    const wanted = addressed ?? thisTab.get('draft') ?? example(cube);
    if (wanted === editor.value) return;
    editor.value = wanted;
    // An address may come from anyone, and its statement may be heavy, so only the example runs unasked.
    if (wanted === example(cube)) run('');
  }

  open(params);
  return open;
}
