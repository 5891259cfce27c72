// Line charts: convergence, and profiles.

const SERIES_COLOURS = ['#0072b2', '#d55e00', '#009e73', '#b0478c'];

// Each series is {name, points}, with a gap wherever a point's y is null. `band` shades a range
// of x. `dots` are points [x, y] to draw behind the series, where they fit the axes.
function chartOf(across, up, series,
  {markers = false, limit = null, band = null, dots = []} = {}) {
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
  if (band) {
    const [from, to] = band.map((value) => +x(clamp(across.position(value), 0, 1)));
    marks.push(svg('rect',
      {class: 'band', x: from - 1.5, y: top, width: to - from + 3, height: bottom - top}));
  }
  if (limit) {
    const level = y(up.position(limit.value));
    marks.push(svg('path', {class: 'limit', d: `M${left} ${level}H${right}`}),
      text(limit.name, 'start', {x: left + 6, y: level, dy: -5, fill: SERIES_COLOURS[1]}));
  }
  const placed = dots.map(([along, value]) => [across.position(along), up.position(value)])
    .filter((dot) => dot.every((position) => position > -0.002 && position < 1.002));
  if (placed.length > 0) {
    marks.push(svg('path', {class: 'dots', d: placed.map(([u, v]) => `M${x(u)} ${y(v)}h0`).join('')}));
  }
  series.forEach(({name, points, width}, index) => {
    const colour = SERIES_COLOURS[index];
    let d = '';
    points.forEach(([along, value], i) => {
      if (value === null) return;
      const [cx, cy] = [x(across.position(along)), y(clamp(up.position(value), 0, 1))];
      d += `${i > 0 && points[i - 1][1] !== null ? 'L' : 'M'}${cx} ${cy}`;
      if (markers) marks.push(svg('circle', {cx, cy, r: 3.5, fill: colour}));
    });
    marks.push(svg('path', {d, stroke: colour, 'stroke-width': width ?? (index ? 1.2 : 2.4)}));
    if (name && d) marks.push(text(`— ${name}`, 'start', {x: left + 90 * index, y: 14, fill: colour}));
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

// The span of an axis for these values. If `peaked`, it leaves out a few that dwarf the rest.
function spanOf(values, {fromZero = false, peaked = false}) {
  const sorted = Float64Array.from(values).sort();
  let [low, high] = [sorted[0], sorted.at(-1)];
  if (peaked && sorted.length > 4) {
    const few = Math.ceil(sorted.length / 50);
    const usual = Math.max(-sorted[few], sorted.at(-1 - few));
    if (usual > 0 && low < -4 * usual) low = -1.5 * usual;
    if (usual > 0 && high > 4 * usual) high = 1.5 * usual;
  }
  const beyond = [sorted[0], sorted.at(-1)].filter((value) => value < low || value > high);
  if (fromZero) [low, high] = [Math.min(low, 0), Math.max(high, 0)];
  const size = Math.max(-low, high) || 1;
  const margin = high - low > 1e-5 * size ? (high - low) / 20 : size / 10;
  return {low: low - margin, high: high + margin, size, beyond};
}

function profileCharts({columns, imaginary}, device) {
  const across = linearAxis('Distance along the profile', 0, columns.s.at(-1),
    lengthUnit(device, columns.s.at(-1)), 8);
  // Each curve is [name, values].
  const chart = (title, siName, curves, options = {}) => {
    const values = finiteOf(curves.flatMap(([, column]) => column));
    if (values.length === 0) return noteOf(`${title} has no values here.`);
    const {low, high, size, beyond} = spanOf(values, options);
    const unit = options.unit ?? prefixedUnit(siName, size / 2);
    const drawn = chartOf(across, linearAxis(title, low, high, unit, 7),
      curves.map(([name, column]) => ({name, points: columns.s.map((s, i) => [s, column[i]])})));
    if (beyond.length === 0) return drawn;
    const peaks = beyond.map((value) => (options.unit ?
      `${numberText(value, 3)} ${siName}` : quantityText(value, siName, 3))).join(' and ');
    return html('div', {}, drawn, noteOf(`A few points are off the scale, out to ${peaks}. ` +
      'At a sharp edge, the true value can be unbounded.'));
  };
  if (device.magnetic) return magneticCharts(columns, imaginary, device, chart);
  const [title, siName, symbol, key] = device.conduction ?
    ['Current density', 'A/m²', 'J', 'flux_density'] : ['Field', 'V/m', 'E', 'field'];
  const components = device.axes.map((axis) => [symbol + axis, columns[`${key}_${axis}`]]);
  const onBoundary = 'current_density' in columns;
  return [...(onBoundary ? electrodeCharts(columns, chart) : []),
    chart('Potential', 'V', [['', columns.potential]]),
    chart(title, siName, [[`|${symbol}|`, columns[key]], ...components], {peaked: onBoundary})];
}
