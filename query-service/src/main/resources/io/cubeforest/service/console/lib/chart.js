import uPlot from '../uplot/uPlot.esm.js';
import { el, show } from './dom.js';
import { compact } from './format.js';
import { figure } from './parts.js';

const BARS_MAX = 40;
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

/**
 * A chart of one series, as bars if it is short. Its points are {label, value, plotted}: the tip shows the exact value,
 * and only the drawing uses floating point. The arrow keys move through them, and Enter or a click picks one.
 */
export function seriesChart({ height, signal, onPick, line }) {
  const tip = el('.tip', { hidden: true, role: 'status' });
  const node = el('.chart', { tabindex: 0, role: 'group', onkeydown: onKey, onblur: () => point(null) }, tip);
  let plot = null;
  let points = [];
  let bars = false;
  let at = null;

  const data = () => [points.map((_, i) => i), points.map(({ plotted }) => plotted)];

  function point(index) {
    at = points[index] ? index : null;
    tip.hidden = at === null;
    if (at === null) return;
    show(tip, el('span.muted', {}, points[at].label), el('strong', {}, figure(points[at].value)));
    const x = plot.valToPos(at, 'x') + plot.over.offsetLeft;
    tip.style.left = `${x > node.clientWidth / 2 ? x - tip.offsetWidth - 10 : x + 10}px`;
  }

  function onKey(event) {
    const last = points.length - 1;
    const next = { ArrowLeft: (at ?? last + 1) - 1, ArrowRight: (at ?? -1) + 1, Home: 0, End: last }[event.key];
    if (event.key === 'Enter' && at !== null) onPick?.(points[at]);
    if (next === undefined || !plot) return;
    event.preventDefault();
    const index = Math.max(0, Math.min(last, next));
    plot.setCursor({ left: plot.valToPos(index, 'x'), top: 0 });
    point(index);
  }

  function ticks() {
    const room = Math.max(1, Math.floor((node.clientWidth - 60) / (points[0].label.length * 8 + 22)));
    const least = Math.ceil(points.length / room);
    const step = [1, 2, 3, 4, 6, 12].find((step) => step >= least) ?? Math.ceil(least / 12) * 12;
    return points.map((_, i) => i).filter((i) => i % step === 0);
  }

  function draw() {
    plot?.destroy();
    plot = null;
    if (!points.length || !node.clientWidth) return;
    const axis = { stroke: colour('--muted'), font: `12px ${colour('--sans')}`, ticks: { show: false } };
    const mark = colour('--mark');
    const margin = bars ? 0.6 : 0;
    plot = new uPlot({
      width: node.clientWidth,
      height,
      padding: [10, 28, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: !bars && undefined } },
      scales: {
        x: { time: false, range: () => [-margin, Math.max(margin ? 0 : 1, points.length - 1) + margin] },
        y: { range: (_, min, max) => (min || max ? uPlot.rangeNum(Math.min(0, min), Math.max(0, max), 0.1, true) : [0, 1]) },
      },
      axes: [
        { ...axis, size: 28, grid: { show: false }, splits: ticks, values: (_, all) => all.map((i) => points[i].label) },
        { ...axis, size: 54, space: 44, grid: { stroke: colour('--line'), width: 1 }, values: (_, all) => all.map(compact) },
      ],
      series: [{}, bars
        ? { fill: mark, width: 0, points: { show: false }, paths: uPlot.paths.bars({ size: [0.7, 64] }) }
        : { stroke: mark, fill: `${mark}22`, width: 2, points: { show: false } }],
      hooks: { setCursor: [({ cursor }) => point(cursor.idx)] },
    }, data(), node);
    if (onPick) {
      plot.over.style.cursor = 'pointer';
      plot.over.addEventListener('click', ({ clientX }) => {
        onPick(points[plot.posToIdx(clientX - plot.over.getBoundingClientRect().left)]);
      });
    }
  }

  const resizes = new ResizeObserver(() => plot?.width === node.clientWidth || requestAnimationFrame(draw));
  resizes.observe(node);
  addEventListener('themechange', draw, { signal });
  signal.addEventListener('abort', () => {
    resizes.disconnect();
    points = [];
    draw();
  });

  return {
    node,
    update(label, latest) {
      const asBars = !line && latest.length <= BARS_MAX;
      node.setAttribute('aria-label', `${label}. The arrow keys read the values.`);
      points = latest;
      if (plot && points.length && asBars === bars) {
        plot.setData(data());
        point(at);
      } else {
        bars = asBars;
        tip.hidden = true;
        draw();
      }
    },
  };
}
