// Line charts: convergence, and profiles.

const SERIES_COLOURS = ['#0072b2', '#d55e00', '#009e73'];

// Each series is {name, points}, with a gap wherever a point's y is null.
function chartOf(across, up, series, {markers = false, limit = null} = {}) {
  const [left, right, top, bottom] = [68, 486, 24, 250];
  const x = (position) => (left + position * (right - left)).toFixed(1);
  const y = (position) => (bottom - position * (bottom - top)).toFixed(1);
  const text = (content, anchor, attributes) =>
    svg('text', {'text-anchor': anchor, ...attributes}, content);

  const marks = [
    across.ticks.flatMap(([at, label]) => [
      svg('path', {class: 'grid', d: `M${x(at)} ${top}V${bottom}`}),
      text(label, 'middle', {x: x(at), y: bottom + 17})]),
    up.ticks.flatMap(([at, label]) => [
      svg('path', {class: 'grid', d: `M${left} ${y(at)}H${right}`}),
      text(label, 'end', {x: left - 6, y: y(at), dy: 4})]),
    svg('path', {class: 'edge', d: `M${left} ${top}V${bottom}H${right}`}),
    text(across.title, 'middle', {x: x(0.5), y: bottom + 37}),
    text(up.title, 'middle', {transform: `translate(14 ${y(0.5)}) rotate(-90)`}),
  ];
  if (limit) {
    const level = y(up.position(limit.value));
    marks.push(svg('path', {class: 'limit', d: `M${left} ${level}H${right}`}),
      text(limit.name, 'start', {x: left + 6, y: level, dy: -5, fill: SERIES_COLOURS[1]}));
  }
  series.forEach(({name, points}, index) => {
    const colour = SERIES_COLOURS[index];
    let d = '';
    points.forEach(([along, value], i) => {
      if (value === null) return;
      const [cx, cy] = [x(across.position(along)), y(up.position(value))];
      d += `${i > 0 && points[i - 1][1] !== null ? 'L' : 'M'}${cx} ${cy}`;
      if (markers) marks.push(svg('circle', {cx, cy, r: 3.5, fill: colour}));
    });
    marks.push(svg('path', {d, stroke: colour, 'stroke-width': index === 0 ? 2.4 : 1.2}));
    if (name) marks.push(text(`— ${name}`, 'start', {x: left + 60 * index, y: 14, fill: colour}));
  });
  return svg('svg', {class: 'chart', viewBox: '0 0 500 294', role: 'img',
    'aria-label': `${up.title} against ${across.title}`}, ...marks);
}

function convergenceChart(errors, tolerance) {
  return chartOf(
    logarithmicAxis('Unknowns', errors.map(([unknowns]) => unknowns)),
    logarithmicAxis('Worst estimated relative error', [tolerance, ...errors.map(([, e]) => e)]),
    [{points: errors}],
    {markers: true, limit: {name: 'tolerance', value: tolerance}});
}

function profileCharts({columns}, device) {
  const across = linearAxis('Distance along the profile', 0, columns.s.at(-1),
    lengthUnit(device, columns.s.at(-1)), 8);
  const chart = (title, siName, curves) => {
    const values = curves.flatMap(([, key]) => columns[key]).filter((value) => value !== null);
    const low = values.reduce((a, b) => Math.min(a, b), Infinity);
    const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
    if (low > high) return noteOf(`${title} has no values here.`);
    const size = Math.max(-low, high) || 1;
    const margin = high - low > 1e-5 * size ? (high - low) / 20 : size / 10;
    return chartOf(across,
      linearAxis(title, low - margin, high + margin, prefixedUnit(siName, size / 2), 7),
      curves.map(([name, key]) => ({name, points: columns.s.map((s, i) => [s, columns[key][i]])})));
  };
  const [title, siName, symbol, key] = device.conduction ?
    ['Current density', 'A/m²', 'J', 'flux_density'] : ['Field', 'V/m', 'E', 'field'];
  const components = axisNames(device).map((axis) => [symbol + axis, `${key}_${axis}`]);
  return [chart('Potential', 'V', [['', 'potential']]),
    chart(title, siName, [[`|${symbol}|`, key], ...components])];
}
