import { h, count } from './dom.js';

const [left, right, top, bottom] = [58, 18, 30, 26];

function ticks(low, high, about) {
  const rough = (high - low) / about,
    unit = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map(factor => factor * unit).find(size => size >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

// Each series has a name, a tone and points [x, y]. The mark is a point to call out.
export function chart(title, series, { formatX = count, mark, width = 640, height = 250 }) {
  const points = series.flatMap(line => line.points);
  const [low, high] = [Math.min(...points.map(([at]) => at)), Math.max(...points.map(([at]) => at))];
  if (!(high > low)) return h('div', { class: 'quiet' }, 'Nothing to draw yet.');

  const most = Math.max(...points.map(([, value]) => value), 4) * 1.08;
  const x = value => (left + ((value - low) / (high - low)) * (width - left - right)).toFixed(1);
  const y = value => (height - bottom - (value / most) * (height - top - bottom)).toFixed(1);
  const route = line => line.points.map(([at, value], i) => `${i ? 'L' : 'M'}${x(at)} ${y(value)}`).join('');
  return h(
    'svg',
    { class: 'chart', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': title },
    ticks(0, most, 5).map(value => [
      h('line', { class: 'grid', x1: left, x2: width - right, y1: y(value), y2: y(value) }),
      h('text', { x: left - 8, y: y(value), dy: 4, 'text-anchor': 'end' }, count(value)),
    ]),
    ticks(low, high, 8).map(value =>
      h('text', { x: x(value), y: height - 6, 'text-anchor': 'middle' }, formatX(value)),
    ),
    series
      .filter(line => line.points.length > 0)
      .map((line, i) => [
        h('path', { class: `area ${line.tone}`, d: `${route(line)}V${y(0)}H${x(line.points[0][0])}Z` }),
        h('path', { class: line.tone, d: route(line) }),
        h(
          'text',
          {
            class: `legend ${line.tone}`,
            x: width - right - 90 * (series.length - 1 - i),
            y: 13,
            'text-anchor': 'end',
          },
          `● ${line.name}`,
        ),
      ]),
    mark && [
      h('path', { class: 'mark', d: `M${left} ${y(mark.y)}H${x(mark.x)}V${y(0)}` }),
      h('text', { class: 'marked', x: left, y: 13 }, mark.label),
    ],
  );
}
