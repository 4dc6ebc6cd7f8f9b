import { poll } from '../lib/api.js';
import { seriesChart } from '../lib/chart.js';
import { el, show } from '../lib/dom.js';
import { bytes, counted, duration, grouped, sentence } from '../lib/format.js';
import { card, columns, failure, figure, member, table, tile, waiting } from '../lib/parts.js';

const SAMPLES_MAX = 300;

function tiles({ store, ingest, age_ms: age }) {
  const rate = ingest?.events_per_second ?? null;
  const lag = ingest?.lag ?? null;
  const failing = ['failed', 'silent', 'waiting'].includes(ingest?.state);
  return el('.tiles.health', {},
    tile('Ingest', ingest ? sentence(ingest.state) : 'Not running',
      sentence(ingest?.detail || (rate === null ? 'No consumer is feeding this store' : `${grouped(Math.round(rate))} events a second`)), failing),
    tile('Lag', figure(lag), lag === null ? 'Known while ingest runs' : 'Records yet to be read'),
    tile('Freshness', duration(age), `Since snapshot ${store.snapshot} was committed`),
    tile('Events', figure(store.events), `${store.changes ? `${grouped(store.changes.removed)} replaced or deleted` : `${counted(store.tombstones, 'tombstone')} skipped`}${store.left_out ? `, ${grouped(store.left_out)} left out` : ''}`),
    tile('Rejected', figure(store.rejected), store.rejected ? 'Records that were set aside, and are in no total' : 'No record was set aside', store.rejected > 0),
    tile('Size', bytes(store.bytes), `In ${counted(store.segments, 'segment')}${store.event_bytes === null ? '' : `; kept events take ${bytes(store.event_bytes)}`}`));
}

function rebuilding({ running, events, done }) {
  return card('Rebuild', el('progress', { value: done, 'aria-label': 'Rebuild progress' }), el('p.muted', {},
    running ? 'Running' : 'Stopped; run rebuild again to resume', done !== null && ` · ${Math.floor(100 * done)}%`, ` · ${counted(events, 'event')}`));
}

function warned(warnings) {
  return card('Warnings', ...warnings.map(({ message }) => el('p', {}, sentence(message))));
}

function lists({ shards, partitions, gaps, files }) {
  const list = (title, names, items, row) => items.length > 0 && card(title, table(title, columns(...names), items.map(row)));
  return [
    list('Shards', ['Shard', 'Node', 'State', '#Lag'], shards, ({ shard, node, state, lag }) => [shard, member(node), state, figure(lag)]),
    list('Partitions', ['Topic', '#Partition', '#Next offset', '#Lag'], partitions,
      (at) => [member(at.topic), at.partition, figure(at.next_offset), figure(at.lag)]),
    list('Accepted gaps', ['Topic', '#Partition', '#From', '#Before', 'Reason'], gaps,
      (gap) => [member(gap.topic), gap.partition, figure(gap.start), figure(gap.end_exclusive), gap.reason]),
    list('Loaded files', ['File', '#Events'], files, ({ name, events }) => [member(name), figure(events)]),
  ];
}

export function status({ root, signal }) {
  const chart = seriesChart({ height: 180, signal, line: true });
  const [above, below] = [el('.stack', {}, el('.card', {}, waiting())), el('.stack')];
  const rates = card('Events a second, since this view opened', chart.node);
  let samples = [];
  rates.hidden = true;
  root.append(el('h1', {}, 'Status'), above, rates, below);

  poll('status', 1000, signal, (answer) => {
    const rate = answer.ingest?.events_per_second ?? null;
    const value = rate === null ? null : Math.round(rate);
    samples = [...samples.slice(1 - SAMPLES_MAX), { label: new Date().toLocaleTimeString('en-GB'), value, plotted: value }];
    show(above, tiles(answer), answer.warnings.length > 0 && warned(answer.warnings), answer.rebuild && rebuilding(answer.rebuild));
    rates.hidden = samples.length < 2 || samples.every(({ value }) => value === null);
    chart.update('Events a second', samples);
    show(below, lists(answer));
  }, (error) => {
    rates.hidden = true;
    show(above, el('.card', {}, failure(error)));
    show(below);
  });
}
