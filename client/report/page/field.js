// The computed field, unpacked from the arrays that packing.h describes.

function unpack(text, ArrayType) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = characters.charCodeAt(i);
  return new ArrayType(bytes.buffer);
}

// Each path is x, y, x, y, ...
function unpackPaths(packed) {
  const points = unpack(packed.points, Float32Array);
  let end = 0;
  return Array.from(unpack(packed.lengths, Uint32Array),
    (length) => points.subarray(end, end += 2 * length));
}

const nodeCount = (degree) => (degree + 1) * (degree + 2) / 2;

// The point of a triangle's outline that is nearest to (u, v), where a step in u is (ux, uy) long and
// one in v (vx, vy). In a thin, curved triangle, that keeps a step's progress along it.
function nearestOnOutline(u, v, [ux, uy, vx, vy]) {
  const seen = (du, dv) => [du * ux + dv * vx, du * uy + dv * vy];
  const feet = [[0, 0, 1, 0], [1, 0, -1, 1], [0, 1, 0, -1]].map(([u0, v0, du, dv]) => {
    const [[x, y], [dx, dy]] = [seen(u - u0, v - v0), seen(du, dv)];
    const along = clamp((x * dx + y * dy) / (dx * dx + dy * dy), 0, 1);
    return {at: [u0 + along * du, v0 + along * dv], gap: Math.hypot(x - along * dx, y - along * dy)};
  });
  return feet.reduce((a, b) => (a.gap <= b.gap ? a : b)).at;
}

// Lagrange triangles, as functions of their reference coordinates u and v.
class Field {
  // `channels` counts the numbers at each node.
  constructor(arrays, channels) {
    Object.assign(this, arrays, {channels});
    this.size = this.degrees.length;
    this.firstValue = new Uint32Array(this.size);
    this.firstBulge = new Uint32Array(this.size);
    this.boxes = new Float64Array(4 * this.size);
    this.factors = [0, 1, 2].map(() => new Float64Array(256).fill(1));
    for (let t = 0, value = 0, bulge = 0; t < this.size; ++t) {
      this.firstValue[t] = value;
      this.firstBulge[t] = bulge;
      value += this.channels * nodeCount(this.degrees[t]);
      bulge += 2 * nodeCount(this.degrees[t]) * this.curved[t];
      let margin = 0;
      for (let i = this.firstBulge[t]; i < bulge; ++i) {
        margin = Math.max(margin, 1.5 * Math.abs(this.bulges[i]));
      }
      for (const axis of [0, 1]) {
        const corners = [0, 1, 2].map((k) => this.corner(t, k, axis));
        this.boxes[4 * t + axis] = Math.min(...corners) - margin;
        this.boxes[4 * t + 2 + axis] = Math.max(...corners) + margin;
      }
    }
  }

  corner(t, k, axis) {
    return this.vertices[2 * this.triangles[3 * t + k] + axis];
  }

  meets(t, left, bottom, right, top) {
    const box = this.boxes;
    return box[4 * t] <= right && box[4 * t + 1] <= top &&
      box[4 * t + 2] >= left && box[4 * t + 3] >= bottom;
  }

  // Its `values` are in the order of a node's.
  sample(t, u, v) {
    const {channels, values, bulges, factors: [inU, inV, inW]} = this;
    const degree = this.degrees[t];
    const w = 1 - u - v;
    for (let k = 0; k < degree; ++k) {
      inU[k + 1] = inU[k] * (degree * u - k) / (k + 1);
      inV[k + 1] = inV[k] * (degree * v - k) / (k + 1);
      inW[k + 1] = inW[k] * (degree * w - k) / (k + 1);
    }
    let x = w * this.corner(t, 0, 0) + u * this.corner(t, 1, 0) + v * this.corner(t, 2, 0);
    let y = w * this.corner(t, 0, 1) + u * this.corner(t, 1, 1) + v * this.corner(t, 2, 1);
    const sums = [this.levels[t], 0, 0, 0, 0, 0, 0, 0];
    let value = this.firstValue[t];
    let bulge = this.firstBulge[t];
    for (let j = 0; j <= degree; ++j) {
      for (let i = 0; i + j <= degree; ++i) {
        const weight = inU[i] * inV[j] * inW[degree - i - j];
        for (let c = 0; c < channels; ++c) sums[c] += weight * values[value++];
        if (!this.curved[t]) continue;
        x += weight * bulges[bulge++];
        y += weight * bulges[bulge++];
      }
    }
    return {x, y, values: sums, region: this.regions[t]};
  }

  // By Newton's method. Null if the point is not in the triangle.
  sampleIn(t, x, y) {
    const nudge = 1e-6;
    let [u, v] = [1 / 3, 1 / 3];
    for (let iteration = 0; iteration < 20; ++iteration) {
      const [at, pastU, pastV] =
        [this.sample(t, u, v), this.sample(t, u + nudge, v), this.sample(t, u, v + nudge)];
      const [ux, uy, vx, vy] = [pastU.x - at.x, pastU.y - at.y, pastV.x - at.x, pastV.y - at.y];
      const area = (ux * vy - uy * vx) / nudge;
      const du = ((x - at.x) * vy - (y - at.y) * vx) / area;
      const dv = ((y - at.y) * ux - (x - at.x) * uy) / area;
      [u, v] = [u + du, v + dv];
      if (Math.hypot(du, dv) < 1e-8) {
        return Math.min(u, v, 1 - u - v) > -1e-6 ? this.sample(t, u, v) : null;
      }
      // A polynomial of high degree is wild beyond its triangle.
      if (Math.min(u, v, 1 - u - v) < -0.05) [u, v] = nearestOnOutline(u, v, [ux, uy, vx, vy]);
    }
    return null;
  }

  // Null outside the domain.
  sampleAt(x, y) {
    for (let t = 0; t < this.size; ++t) {
      const found = this.meets(t, x, y, x, y) && this.sampleIn(t, x, y);
      if (found) return found;
    }
    return null;
  }
}

function unpackField(packed, {magnetic, harmonic}) {
  const types = {vertices: Float64Array, triangles: Uint32Array, degrees: Uint8Array,
    regions: Uint32Array, curved: Uint8Array, levels: Float64Array, values: Float32Array,
    bulges: Float32Array, ticks: Float32Array};
  const arrays = Object.entries(types).map(([name, type]) => [name, unpack(packed[name], type)]);
  return new Field(Object.fromEntries(arrays), harmonic ? 8 : magnetic ? 4 : 3);
}

// With its paths unpacked.
function unpackDevice(packed) {
  const device = {...packed,
    markers: packed.markers.map((marker) => ({...marker, strokes: unpackPaths(marker.strokes)}))};
  for (const key of ['loops', 'outlines', 'conditions', 'insulators', 'probes', 'boundaryProfiles']) {
    device[key] = unpackPaths(packed[key]);
  }
  return device;
}
