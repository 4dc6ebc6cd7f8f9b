import { poll, query } from '../lib/api.js';
import { el, show } from '../lib/dom.js';
import { bytes, grouped, sentence } from '../lib/format.js';
import { card, failure, figure, table, tile, waiting } from '../lib/parts.js';
import { address } from '../lib/route.js';
import { thisTab } from '../lib/storage.js';
import { drawing } from './drawing.js';

const LEGEND = { spine: 'Spine', branch: 'Branch', pruned: 'Pruned', lit: 'Last query' };
const PLAN = [{ name: 'Path' }, { name: 'Compatible' }, { name: 'Estimated entries', number: true }];

/** A cluster names the shard before each path. */
const pathsOf = (plan) => new Set(plan?.rows?.map(([, path]) => path?.replace(/^shard \d+: /, '')));

function lastQuery(sql, plan) {
  if (!sql) return el('p.muted', {}, 'Open Explore or run a statement, and the path that answers it lights up here.');
  return el('.plan', {}, el('pre.sql', {}, sql),
    plan?.rows
      ? table('Paths', PLAN, plan.rows.map(([, path, compatible, cost]) => [path ?? 'none: no event can match', compatible, figure(cost)]))
      : el('p.muted', {}, plan ? sentence(plan.message) : 'Working…'),
    el('a', { href: address('sql', { q: sql }) }, 'Open in the SQL editor'));
}

export function forest({ root, signal }) {
  const sql = thisTab.get('lastQuery');
  let nodes = null;
  let plan = null;

  const page = (...content) => show(root, el('div', {}, el('h1', {}, 'Forest'), el('p.muted', {},
    'Each node keeps a total for every combination of the levels on its path, so a query reads totals and never the events.')), content);

  function render() {
    if (!nodes || signal.aborted) return;
    const count = (test) => nodes.filter(test).length;
    const sum = (key) => nodes.reduce((total, node) => total + node[key], 0);
    page(
      el('.tiles', {},
        tile('Nodes', grouped(nodes.length), `${grouped(count(({ pruned }) => pruned))} pruned`),
        tile('Trees', grouped(count(({ parent }) => parent === 0)), `${grouped(count((node) => node.parent !== null && !node.continues_spine))} spines`),
        tile('Entries', grouped(sum('entries')), 'Over all segments'),
        tile('Size', bytes(sum('bytes')), 'Without the dictionaries')),
      el('section.card', { 'data-key': 'template' },
        el('header', {}, el('h2', {}, 'Template'),
          el('.row.legend', {}, Object.entries(LEGEND).map(([kind, text]) => el('span', {}, el(`i.${kind}`), text)))),
        el('.scroll', { tabindex: 0, role: 'group', 'aria-label': 'Template' }, drawing(nodes, pathsOf(plan))),
        el('footer', {}, 'A node shows its level, its entries and its size. A pruned node has lost its subtrees, and finer entries answer for them.')),
      card('Last query', lastQuery(sql, plan)));
  }

  page(el('.card', {}, waiting()));
  if (sql) query(`EXPLAIN\n${sql}`, signal).catch((error) => error).then((answer) => { plan = answer; render(); });
  poll('forest', 3000, signal, (answer) => { ({ nodes } = answer); render(); }, (error) => nodes || page(el('.card', {}, failure(error))));
}
