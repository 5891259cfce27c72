// Charts of electrodes: what happens along them, and their polarisation curves.

const finiteOf = (values) => values.filter((value) => value !== null);
const negated = (values) => values.map((value) => (value === null ? null : -value));
const sumOf = (values) => finiteOf(values).reduce((a, b) => a + b, 0);
const largestOf = (values) => finiteOf(values).reduce((a, b) => Math.max(a, Math.abs(b)), 0);

// For a profile along a boundary, in a current job.
function electrodeCharts(columns, chart) {
  const {current_density: density, electrode_potential: drop} = columns;
  // No current crosses a wall, and what is computed there is noise.
  if (largestOf(density) <= 1e-3 * largestOf(columns.flux_density) && !drop) return [];
  const options = {fromZero: true, peaked: !drop || drop.includes(null)};
  const charts = [sumOf(density) < 0 ?
    chart('Current density into the surface', 'A/m²', [['', negated(density)]], options) :
    chart('Current density out of the surface', 'A/m²', [['', density]], options)];
  if (columns.plating_rate) {
    const [title, name, rate] = sumOf(columns.plating_rate) > 0 ?
      ['Plating rate', 'µm/h', columns.plating_rate] :
      ['Corrosion rate', 'mm/year', columns.corrosion_rate];
    charts.push(chart(title, name, [['', rate]], {...options, unit: {name, size: 1}}));
  }
  if (drop) charts.push(chart('Electrode potential', 'V', [['', drop]]));
  return charts;
}

function curveChart({name, points, measured, logarithmic, solution}) {
  const [low, high] = [points[0][0], points.at(-1)[0]];
  const across = linearAxis('Electrode potential', low, high, {name: 'V', size: 1}, 7);
  const currents = points.map(([, i]) => i);
  const size = largestOf(currents) || 1;
  const width = measured.length > 0 ? 1.6 : 2.4;
  let up;
  let series;
  if (logarithmic) {
    const sizes = currents.map(Math.abs).filter((i) => i >= 1e-9 * size);
    up = logarithmicAxis('Magnitude of the current density (A/m²)', [size, ...sizes]);
    series = [['anodic', 1], ['cathodic', -1]].map(([branch, sign]) => ({name: branch, width,
      points: points.map(([e, i]) => [e, sign * i >= 1e-9 * size ? sign * i : null])}));
  } else {
    up = linearAxis('Current density, anodic if positive', Math.min(0, ...currents) - size / 20,
      Math.max(0, ...currents) + size / 20, prefixedUnit('A/m²', size / 2), 7);
    series = [{points, width}];
  }
  const [from, to] = (solution ?? []).map((e) => quantityText(e, 'V', 4));
  const range = from === to ? `at ${from}` : `from ${from} to ${to}`;
  const dots = measured.map(([e, i]) => [e, logarithmic ? Math.abs(i) : i]);
  return html('div', {}, html('h3', {}, name), chartOf(across, up, series, {band: solution, dots}),
    dots.length > 0 ? noteOf('Dots: rows of the scan. Line: the smoothed curve that was used.') : [],
    solution ? noteOf(`Shaded: where the solution lies, ${range}.`) : []);
}
