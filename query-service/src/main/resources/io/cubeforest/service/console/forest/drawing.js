// Draws the template from left to right. Each spine is a row, from which the others branch downward.
import { svg } from '../lib/dom.js';
import { bytes, compact, grouped } from '../lib/format.js';

const BOX = { width: 140, height: 46 };
const STEP = { x: 166, y: 58 };
const TREE_GAP = 14;
const NAME_CHARS_MAX = 16;

/** Returns each node's corner, by id. */
function place(nodes) {
  const children = nodes.map(() => []);
  nodes.forEach(({ parent }, id) => parent !== null && children[parent].push(id));
  const places = [];
  let y = 2;
  const visit = (id, depth) => {
    places[id] = { x: 2 + depth * STEP.x, y };
    children[id].sort((a, b) => nodes[b].continues_spine - nodes[a].continues_spine).forEach((child, i) => {
      if (i > 0) y += STEP.y + (depth === 0 ? TREE_GAP : 0);
      visit(child, depth + 1);
    });
  };
  visit(0, 0);
  return places;
}

function edge(from, to, node, lit) {
  const y = to.y + BOX.height / 2;
  const start = from.y === to.y ? `M${from.x + BOX.width} ${y}` : `M${from.x + BOX.width - 24} ${from.y + BOX.height}V${y - 8}q0 8 8 8`;
  const d = `${start}H${to.x}`;
  return svg(`path.edge${node.continues_spine ? '.spine' : ''}`, { d, class: lit && 'lit' });
}

function box({ x, y }, node, share, lit, read) {
  const name = [...(node.level ?? 'total')];
  const entries = `${compact(Number(node.entries.toPrecision(3)))} · ${bytes(node.bytes)}`;
  return svg(`g.node${node.pruned ? '.pruned' : ''}${read ? '.read' : ''}`, { transform: `translate(${x} ${y})`, class: lit && 'lit' },
    svg('title', {}, `${node.path}: ${grouped(node.entries)} entries${node.pruned ? ', pruned' : ''}${read ? ', read by the last query' : ''}`),
    svg('rect.frame', { ...BOX, rx: 7 }),
    svg('rect.share', { x: 10, y: BOX.height - 6, width: Math.max(2, share * (BOX.width - 20)), height: 3, rx: 1.5 }),
    svg('text.name', { x: 10, y: 17 }, name.length > NAME_CHARS_MAX ? `${name.slice(0, NAME_CHARS_MAX - 1).join('')}…` : name.join('')),
    svg('text.size', { x: 10, y: 33 }, entries));
}

/** Draws the nodes, and lights the way to those with these paths. */
export function drawing(nodes, paths) {
  const places = place(nodes);
  const largest = Math.max(1, ...nodes.map((node) => node.bytes));
  const lit = new Set();
  nodes.forEach(({ path }, end) => {
    for (let id = paths.has(path) ? end : null; id !== null; id = nodes[id].parent) lit.add(id);
  });
  const width = Math.max(...places.map(({ x }) => x)) + BOX.width + 2;
  const height = Math.max(...places.map(({ y }) => y)) + BOX.height + 2;
  const linked = [...nodes.keys()].slice(1).sort((a, b) => lit.has(a) - lit.has(b));
  return svg('svg.forest', { viewBox: `0 0 ${width} ${height}`, style: { width: `${width}px`, 'min-width': `${0.85 * width}px` } },
    linked.map((id) => edge(places[nodes[id].parent], places[id], nodes[id], lit.has(id))),
    nodes.map((node, id) => box(places[id], node, node.bytes / largest, lit.has(id), paths.has(node.path))));
}
