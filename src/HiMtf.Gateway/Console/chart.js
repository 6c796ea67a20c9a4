import { h, count } from './dom.js';

const margin = { left: 58, right: 18, top: 30, bottom: 26 };
const legendY = 13;
const legendWidth = 90;

// About so many round values from low to high.
function ticks(low, high, about) {
  const rough = (high - low) / about;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map(factor => factor * unit).find(size => size >= rough);
  const first = Math.ceil(low / step);
  const last = Math.floor(high / step);
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

// Points that are further apart than this are not joined.
function runsOf(points, maxStep) {
  const runs = [];
  points.forEach((point, i) => {
    if (i === 0 || point[0] - points[i - 1][0] > maxStep) runs.push([]);
    runs.at(-1).push(point);
  });
  return runs;
}

// Each series has a name, a tone and points [x, y]. The mark is a point to call out, and the span is that of x.
export function chart(
  title,
  series,
  { formatX = count, mark, span, maxStep = Infinity, width: fullWidth = 640, height = 250 },
) {
  // A wide chart that is only scaled down to a narrow window has labels too small to read.
  const width = Math.min(fullWidth, innerWidth);
  const isNarrow = width < 640;
  const points = series.flatMap(line => line.points);
  const [low, high] = span ?? [Math.min(...points.map(([at]) => at)), Math.max(...points.map(([at]) => at))];
  if (high <= low || points.length === 0) return h('div', { class: 'quiet' }, 'Nothing to draw yet.');

  // The y axis reaches at least 4, so that its ticks are whole, and leaves some room above the highest point.
  const most = Math.max(...points.map(([, value]) => value), 4) * 1.08;
  const right = width - margin.right;
  const bottom = height - margin.bottom;
  const x = value => (margin.left + ((value - low) / (high - low)) * (right - margin.left)).toFixed(1);
  const y = value => (bottom - (value / most) * (bottom - margin.top)).toFixed(1);

  function drawYTick(value) {
    return [
      h('line', { class: 'grid', x1: margin.left, x2: right, y1: y(value), y2: y(value) }),
      h('text', { x: margin.left - 8, y: y(value), dy: 4, 'text-anchor': 'end' }, count(value)),
    ];
  }

  function drawXTick(value) {
    return h('text', { x: x(value), y: height - 6, 'text-anchor': 'middle' }, formatX(value));
  }

  function drawLine(line, index) {
    // The step of no length makes a dot of a point that stands alone.
    const pathOf = run => `M${run.map(([at, value]) => `${x(at)} ${y(value)}`).join('L')}h0`;
    const runs = runsOf(line.points, maxStep);
    const areas = runs.map(run => `${pathOf(run)}V${y(0)}H${x(run[0][0])}Z`);
    const legendX = right - legendWidth * (series.length - 1 - index);
    return [
      h('path', { class: `area ${line.tone}`, d: areas.join('') }),
      h('path', { class: line.tone, d: runs.map(pathOf).join('') }),
      h('text', { class: `legend ${line.tone}`, x: legendX, y: legendY, 'text-anchor': 'end' }, `● ${line.name}`),
    ];
  }

  function drawMark() {
    return [
      h('path', { class: 'mark', d: `M${margin.left} ${y(mark.y)}H${x(mark.x)}V${y(0)}` }),
      h('text', { class: 'marked', x: isNarrow ? 0 : margin.left, y: isNarrow ? 2 * legendY : legendY }, mark.label),
    ];
  }

  const axes = [ticks(0, most, 5).map(drawYTick), ticks(low, high, isNarrow ? 4 : 8).map(drawXTick)];
  const lines = series.filter(line => line.points.length > 0).map(drawLine);
  const attributes = { class: 'chart', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': title };
  return h('svg', attributes, axes, lines, mark && drawMark());
}
