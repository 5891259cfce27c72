// A plane slice of a 3D field, which the view shows as it does a Layer.

const ARROW_PIXELS = 26;
const MOST_SLICE_LABELS = 40;

// At most about `count` of the items, evenly taken.
const someOf = (items, count) => items.filter((_, i) => i % Math.ceil(items.length / count) === 0);

// The start of one of the paths, a little above their middle.
function spotOn(paths) {
  const [x, y] = [0.5, 0.75].map((part, k) => {
    const sorted = Float64Array.from(paths, (path) => path[k]).sort();
    return sorted[0] + part * (sorted.at(-1) - sorted[0]);
  });
  const gap = (path) => Math.hypot(path[0] - x, path[1] - y);
  return paths.reduce((a, b) => (gap(a) <= gap(b) ? a : b));
}

class Slice {
  // The position is from the volume's origin.
  constructor(volume, kind, axis, position) {
    // A hair toward the middle, so that no node lies in the plane.
    const hair = 2e-7 * volume.size;
    Object.assign(this, {volume, kind, axis, axes: axesAcross(axis), regions: volume.bodies,
      position: position + (position > hair ? -hair : hair), cycle: {levels: volume.levels}});
    this.arrays = {vertices: [], regions: [], curved: [], values: [], bulges: []};
    this.sides = [];
    this.outlines = new Map(volume.outlines.map((outline) => [outline, []]));
    volume.cut(axis, this.position, (t, loop) => {
      for (let k = 2; k < loop.length; ++k) this.addTriangle(t, loop[0], loop[k - 1], loop[k]);
      loop.forEach((from, k) => this.addSide(t, from, loop[(k + 1) % loop.length]));
    });
    const {arrays, arrays: {regions: {length}}} = this;
    this.field = new Field({...arrays, ticks: [],
      triangles: Uint32Array.from({length: 3 * length}, (_, i) => i),
      degrees: new Uint8Array(length).fill(volume.degree),
      levels: new Float64Array(length).fill(volume.level)}, SLICE_CHANNELS);
  }

  flatten(point) {
    return [point[this.axes[0]], point[this.axes[1]]];
  }

  addTriangle(t, a, b, c) {
    const {volume, volume: {degree}, axis, arrays} = this;
    const between = ([first, second, third], i, j) =>
      mixed(mixed(first, second, i / Math.max(degree - j, 1)), third, j / degree);
    const nodes = [];
    for (let j = 0; j <= degree; ++j) {
      for (let i = 0; i + j <= degree; ++i) {
        nodes.push({i, j, at: volume.sample(t, between([a, b, c], i, j))});
      }
    }
    const corners = [0, degree, -1].map((k) => this.flatten(nodes.at(k).at));
    const bulges = degree === 1 ? [] : nodes.flatMap(({i, j, at}) =>
      between(corners, i, j).map((straight, k) => at[this.axes[k]] - straight));
    const curved = bulges.some((bulge) => Math.abs(bulge) > 1e-6 * volume.size);
    for (const {at} of nodes) {
      // In a curved tetrahedron the point is a little off the plane.
      arrays.values.push(at[3] + at[4 + axis] * (at[axis] - this.position), ...at.slice(4));
    }
    arrays.vertices.push(...corners.flat());
    arrays.regions.push(volume.regions[t]);
    arrays.curved.push(+curved);
    if (curved) arrays.bulges.push(...bulges);
  }

  addSide(t, from, to) {
    const opposite = from.findIndex((weight, k) => weight === 0 && to[k] === 0);
    if (opposite < 0) return;
    this.sides.push({t, opposite, from, to});
    const outline = this.volume.outlineAt.get(4 * t + opposite);
    if (outline) this.outlines.get(outline).push(this.pathOf(this.sides.at(-1)));
  }

  pathOf({t, from, to}) {
    return (this.volume.degree === 1 ? [0, 1] : [0, 0.25, 0.5, 0.75, 1])
      .flatMap((part) => this.flatten(this.volume.sample(t, mixed(from, to, part))));
  }

  meshPaths() {
    return this.mesh ??= this.sides.filter(({t, opposite}) => !this.volume.isDiagonal(t, opposite))
      .map((side) => this.pathOf(side));
  }

  // Arrows along the flux, shorter where it leaves the plane.
  fieldLinesIn({vertices, density}, camera) {
    const cells = new Map();
    for (const {x, y, at} of vertices) {
      const center =
        [x, y].map((pixel) => (Math.floor(pixel / density / ARROW_PIXELS) + 0.5) * ARROW_PIXELS);
      const gap = Math.hypot(x / density - center[0], y / density - center[1]);
      if (gap < (cells.get(`${center}`)?.gap ?? 0.7 * FACET_PIXELS)) {
        cells.set(`${center}`, {center, gap, at});
      }
    }
    return [...cells.values()].flatMap(({center: [x, y], at: {values}}) => {
      const [across, up] = this.axes.map((axis) => values[4 + axis]);
      const share = Math.hypot(across, up) / shadeValue(values, 0, 'flux');
      if (!(share > 0.25)) return [];
      const angle = Math.atan2(-up * camera.scaleY, across * camera.scaleX);
      const [dx, dy] =
        [Math.cos(angle), Math.sin(angle)].map((part) => 0.3 * ARROW_PIXELS * share * part);
      const at = (ahead, aside) =>
        camera.pointAt(x + ahead * dx - aside * dy, y + ahead * dy + aside * dx);
      return [[...at(-1, 0), ...at(1, 0)], [...at(0.3, 0.35), ...at(1, 0), ...at(0.3, -0.35)]];
    });
  }

  phasorOf({values}, shade) {
    return [shadeValue(values, 0, shade), 0, 0, 0];
  }

  componentOf({values}, shade, axis) {
    return [values[(shade === 'field' ? 1 : 4) + axis], 0, 0, 0];
  }

  // That whose contours are drawn.
  fluxFunction(sample) {
    return this.phasorOf(sample, this.kind.magnetic ? 'flux' : 'potential');
  }

  levelsBetween(low, high) {
    return this.cycle.levels.filter((level) => level > low && level <= high);
  }

  probes() {
    const inPlane = (point) => Math.abs(point[this.axis] - this.position) < 1e-3 * this.volume.size;
    return this.volume.probes.filter(({points}) => points.every(inPlane))
      .map(({name, points}) => ({name, path: points.flatMap((point) => this.flatten(point))}));
  }

  labels([right, top]) {
    const label = (of, text, point, room = 0) =>
      ({of, text, point, room, away: [0, point[1] > 0.8 * top ? -1 : 1]});
    const labels = [
      ...[...this.outlines].filter(([{condition}, paths]) => condition && paths.length > 0)
        .map(([{name}, paths]) => label('condition', name, spotOn(paths))),
      ...this.probes().map(({name, path}) =>
        label('output', name, mixed(path.slice(0, 2), path.slice(-2), 0.7)))];
    const obstacles =
      [...someOf([...this.outlines.values()].flat(), 1000), ...labels.map(({point}) => point)];
    const roomAt = ([x, y]) => obstacles.reduce((room, other) =>
      Math.min(room, Math.sqrt((other[0] - x) ** 2 + (other[1] - y) ** 2)),
    Math.min(right - Math.abs(x), top - Math.abs(y)));
    const triangles = new Map();
    this.field.regions.forEach((region, t) => {
      const {caption} = this.regions[region];
      if (caption) (triangles.get(caption) ?? triangles.set(caption, []).get(caption)).push(t);
    });
    for (const [caption, own] of [...triangles].slice(0, MOST_SLICE_LABELS)) {
      labels.push(someOf(own, 150).map((t) => this.field.sample(t, 1 / 3, 1 / 3))
        .map(({x, y}) => label('body', caption, [x, y], roomAt([x, y])))
        .reduce((a, b) => (a.room >= b.room ? a : b)));
    }
    return labels;
  }

  // As `unpackDevice` gives one.
  device() {
    const extent = this.flatten(this.volume.extent);
    const [right, top] = extent.map((length) => length / 2);
    const outlinesOf = (wanted) =>
      [...this.outlines].flatMap(([outline, paths]) => (wanted(outline) ? paths : []));
    const slenderness = Math.max(right / top, top / right);
    return {...this.kind, extent,
      axes: this.flatten(this.kind.axes),
      origin: this.flatten(this.volume.origin),
      stretch: slenderness > 16 ? roundStep(slenderness / 6) ** (right > top ? 1 : -1) : 1,
      // Whatever the field leaves bare is not part of the domain.
      bodies: [{loops: 1, solid: true}],
      loops: [[-right, -top, right, -top, right, top, -right, top]],
      outlines: outlinesOf(({condition}) => !condition),
      conditions: outlinesOf(({condition, insulating}) => condition && !insulating),
      insulators: outlinesOf(({insulating}) => insulating),
      probes: this.probes().map(({path}) => path),
      boundaryProfiles: [],
      markers: [],
      labels: this.labels([right, top])};
  }
}
