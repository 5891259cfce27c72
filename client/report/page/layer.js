// One step's field and lines, unpacked when first shown.

// A phasor here is the real parts of two components, then their imaginary parts. A scalar has only
// the first component, and a static quantity only real parts.

const isScalar = (shade) => shade === 'potential' || shade === 'current';

// A `turn` is the cosine and the sine of a phase, or null for the peak amplitude.
const turnOf = (degrees) => [Math.cos(degrees * Math.PI / 180), Math.sin(degrees * Math.PI / 180)];

// A scalar's value at a phase has its sign. All else is a magnitude.
function valueOf(phasor, scalar, turn) {
  const a = phasor[0], b = phasor[1], c = phasor[2], d = phasor[3];
  if (!turn) return Math.sqrt(a * a + b * b + c * c + d * d);
  const x = a * turn[0] - c * turn[1], y = b * turn[0] - d * turn[1];
  return scalar ? x : Math.sqrt(x * x + y * y);
}

class Layer {
  // `curves` are the B–H curves, by material.
  constructor(data, device, curves) {
    this.device = device;
    this.field = unpackField(data.field, device);
    this.regions = data.regions.map((region) => ({...region, curve: curves.get(region.material)}));
    this.contours = unpackPaths(data.contours);
    this.fieldLines = data.fieldLines ? unpackPaths(data.fieldLines) : [];
    this.cycle = data.cycle;
  }

  meshPaths(camera) {
    return meshPaths(this.field, camera);
  }

  fieldLinesIn() {
    return this.fieldLines;
  }

  componentOf(sample, shade, axis) {
    const whole = this.phasorOf(sample, shade);
    return [whole[axis], 0, whole[axis + 2], 0];
  }

  phasorOf({values, region}, shade) {
    if (shade === 'potential') return [values[0], 0, values[4], 0];
    if (shade === 'current') return [values[3], 0, values[7], 0];
    const stored = [values[1], values[2], values[5], values[6]];
    if (shade === (this.device.magnetic ? 'flux' : 'field')) return stored;
    const {k, lag = [0, 0, 0], rest, curve} = this.regions[region];
    const [a, b, c, d] = [stored[0] - rest[0], stored[1] - rest[1], stored[2], stored[3]];
    const times = ([xx, xy, yy]) =>
      [xx * a + xy * b, xy * a + yy * b, xx * c + xy * d, xy * c + yy * d];
    const size = curve && Math.hypot(a, b, c, d);
    const real = curve ? [a, b, c, d].map((part) => part && part * curve.field(size) / size) : times(k);
    const late = times(lag);
    return [real[0] - late[2], real[1] - late[3], real[2] + late[0], real[3] + late[1]];
  }

  // That whose contours are drawn: the potential, or r A.
  fluxFunction({x, values}) {
    const weight = this.device.axisymmetric && this.device.magnetic ? x + this.device.origin[0] : 1;
    return [weight * values[0], 0, weight * values[4], 0];
  }

  // Those of the flux lines at any phase.
  levelsBetween(low, high) {
    const {levels, step} = this.cycle;
    if (levels) return levels.filter((level) => level > low && level <= high);
    const found = [];
    for (let n = Math.floor(low / step + 0.5); (n + 0.5) * step <= high; ++n) {
      found.push((n + 0.5) * step);
    }
    return found;
  }
}
