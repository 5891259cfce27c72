// Charts of magnetic jobs: their profiles, and their B–H curves.

const MOST_BH_CHARTS = 50;

// H as a function of B, from a table that bh_curves.h describes.
class BhTable {
  constructor(packed) {
    this.numbers = unpack(packed, Float32Array);
  }

  field(b) {
    const {numbers} = this;
    let [low, high] = [0, numbers.length / 3];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (numbers[3 * middle] <= b) low = middle; else high = middle;
    }
    const [b0, h0, slope0, b1, h1, slope1] = numbers.subarray(3 * low, 3 * low + 6);
    if (b1 === undefined) return h0 + slope0 * (b - b0);
    const t = (b - b0) / (b1 - b0);
    const chord = (h1 - h0) / (b1 - b0);
    return h0 + (b - b0) * (chord + (1 - t) * ((slope0 - chord) * (1 - t) - (slope1 - chord) * t));
  }
}

// `imaginary` has the same columns in an eddy job, and is null in a static one.
function magneticCharts(columns, imaginary, device, chart) {
  const peaks = (key) => columns[key].map((real, i) =>
    (real === null ? null : Math.hypot(real, imaginary[key][i])));
  const vector = (title, siName, symbol, key) => {
    const components = device.axes.map((axis) => (imaginary ?
      [`|${symbol}${axis}|`, peaks(`${key}_${axis}`)] : [symbol + axis, columns[`${key}_${axis}`]]));
    return chart(imaginary ? `${title}, peak` : title, siName,
      [[`|${symbol}|`, columns[key]], ...components]);
  };
  const scalar = (title, siName, symbol, key) => (imaginary ?
    chart(`${title}, peak`, siName, [[`|${symbol}|`, peaks(key)], ['real', columns[key]],
      ['imaginary', imaginary[key]]]) :
    chart(title, siName, [['', columns[key]]]));
  const conducts = largestOf(imaginary ? peaks('current_density') : columns.current_density ?? []) > 0;
  return [
    vector('Flux density', 'T', 'B', 'flux_density'),
    ...(conducts ? [scalar('Current density', 'A/m²', 'J', 'current_density')] : []),
    vector('Field', 'A/m', 'H', 'field'),
    ...(columns.potential ? [scalar('Vector potential', 'Wb/m', 'A', 'potential')] : []),
  ];
}

function bhChart({material, table, given, measured, solution, spotsBeyond}) {
  const used = new BhTable(table);
  const bottom = Math.min(measured / 50, Math.max(solution[1] / 3, measured / 1e6));
  const top = 1.05 * Math.max(measured, solution[1]);
  const pointsOf = (curve) => Array.from({length: 401}, (_, i) => {
    const b = bottom + (top - bottom) * (i / 400) ** 2;
    return [curve.field(b), b];
  });
  const series = given ?
    [{name: 'effective', points: pointsOf(used)}, {name: 'given', points: pointsOf(new BhTable(given))}] :
    [{points: pointsOf(used)}];
  const peak = given ? ', peak' : '';
  const across = logarithmicAxis(`Field H${peak} (A/m)`,
    series.flatMap(({points}) => [points[0][0], points.at(-1)[0]]));
  const up = linearAxis(`Flux density B${peak}`, 0, 1.05 * top, prefixedUnit('T', top * 2), 7);
  const [from, to] = solution.map((b) => quantityText(b < 1e-6 * solution[1] ? 0 : b, 'T', 3));
  return html('div', {}, html('h3', {}, material),
    chartOf(across, up, series, {band: solution.map((b) => used.field(b)),
      limit: {name: 'end of the table', value: measured}}),
    noteOf(`Shaded: where the solution lies, from ${from} to ${to}.` +
      (spotsBeyond ? ' Small spots, such as sharp corners, go higher.' : '')));
}
