// The faces of a 3D field, unpacked from what faces_data.h describes, and their colour scales.

// At each node: its position, then the potential, the two magnitudes and the surface flux.
const FACE_NUMBERS = 7;
const SURFACE_FLUX = 3;

class Faces {
  constructor(data) {
    Object.assign(this, data);
    this.values = unpack(data.values, Float32Array);
    this.size = this.values.length / FACE_NUMBERS;
    this.surfaces = data.surfaces.map((surface) => ({...surface,
      coats: new Map(this.paints.map((paint, k) => [paint, surface.coats[k]])),
      triangles: unpackIndices(surface.triangles),
      sides: unpackIndices(surface.sides)}));
    this.radius = 0;
    for (let node = 0; node < this.size; ++node) {
      this.radius = Math.max(this.radius, Math.hypot(...this.position(node)));
    }
  }

  position(node) {
    return this.values.subarray(FACE_NUMBERS * node, FACE_NUMBERS * node + 3);
  }

  // The surface must have a coat of the paint.
  value(surface, paint, node) {
    const own = this.values[FACE_NUMBERS * node + 3 + paint.quantity];
    return surface.coats.get(paint).factor * own + (paint.key === 'potential' ? this.level : 0);
  }
}

// One that suits these surfaces, or null if the paint is on none of them.
function scaleFor(surfaces, paint) {
  const coats = surfaces.map((surface) => surface.coats.get(paint)).filter(Boolean);
  if (coats.length === 0) return null;
  const spanned = paint.isRate ? coats.filter((coat) => coat.high > 0) : coats;
  const least = (list, key) => list.reduce((a, coat) => Math.min(a, coat[key]), Infinity);
  const greatest = (list, key) => list.reduce((a, coat) => Math.max(a, coat[key]), -Infinity);
  let [low, high] = spanned.length > 0 ? [least(spanned, 'low'), greatest(spanned, 'high')] : [0, 0];
  if (paint.isRate) low = Math.max(low, 0);
  // Rounding alone must not look like a pattern.
  const size = Math.max(-low, high);
  if (high - low <= 1e-3 * size && paint.key !== 'potential' || high - low <= 1e-5 * size) {
    [low, high] = [Math.min(1.25 * low, 0), size === 0 ? 1 : Math.max(1.25 * high, 0)];
  }
  const unit = paint.isRate ?
    {name: paint.unit, size: 1} : prefixedUnit(paint.unit, Math.max(-low, high) / 2);
  return {...linearAxis(paint.title, low, high, unit, 7), low, high,
    openBelow: least(coats, 'least') < low, openAbove: greatest(coats, 'greatest') > high};
}

function faceValueText(value, {key, unit, isRate}, {level}) {
  if (isRate) return `${value.toPrecision(4).replace('-', '−')} ${unit}`;
  if (key !== 'potential') return quantityText(+value.toPrecision(4), unit, 4);
  // Potentials are kept in single precision, above the level.
  return quantityText(Math.abs(value) < 1e-6 * Math.abs(level) ? 0 : +value.toPrecision(6), unit, 6);
}

// The values on the face under the pointer.
class FaceReadout {
  constructor(solids, {axes, unit}) {
    Object.assign(this, {solids, unit});
    const headings = [...axes, ...solids.faces.paints.map(({symbol}) => symbol), 'Face'];
    this.cells = headings.map(() => html('dd', {}, '–'));
    filled(byId('solid-readout'), {},
      headings.map((text, i) => html('div', {}, html('dt', {}, text), this.cells[i])));
    for (const type of ['pointermove', 'pointerdown']) {
      solids.canvas.addEventListener(type, (event) => this.update(solids.pixelOf(event)));
    }
  }

  textsOf({surface, nodes, weights, facing}) {
    const {faces, volume: {origin}, size, camera} = this.solids;
    const mean = (valueAt) => dot(weights, nodes.map(valueAt));
    const places = clamp(Math.ceil(Math.log10(camera.zoom * this.unit.size / size)) + 3, 0, 15);
    return [
      ...origin.map((start, axis) => {
        const length = (start + mean((node) => faces.position(node)[axis])) / this.unit.size;
        return `${(+length.toFixed(places)).toFixed(places).replace('-', '−')} ${this.unit.name}`;
      }),
      ...faces.paints.map((paint) => {
        if (!surface.coats.get(paint)) return '–';
        return faceValueText(mean((node) => faces.value(surface, paint, node)), paint, faces);
      }),
      facing ? surface.name : `${surface.name}, ${surface.condition ? 'from behind' : 'just inside'}`];
  }

  update(pixel) {
    const spot = this.solids.spotAt(...pixel);
    const texts = spot ? this.textsOf(spot) : [];
    this.cells.forEach((cell, i) => {
      cell.textContent = texts[i] ?? '–';
    });
  }
}
