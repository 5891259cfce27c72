// A 3D field, unpacked from what volume_data.h describes, and its cuts by planes.

// At each node: its position, then the potential, the field and the flux density.
const NODE_NUMBERS = 10;
const SLICE_CHANNELS = 7;
const EDGE_CORNERS = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]];
// By degree: the straight pieces of a tetrahedron.
const PIECES = {1: [[0, 1, 2, 3]], 2: [[0, 4, 6, 7], [4, 1, 5, 8], [6, 5, 2, 9], [7, 8, 9, 3],
  [6, 8, 4, 5], [6, 8, 5, 9], [6, 8, 9, 7], [6, 8, 7, 4]]};
// The barycentric coordinates of a tetrahedron's nodes.
const PLACES = [[0, 0], [1, 1], [2, 2], [3, 3], ...EDGE_CORNERS]
  .map(([a, b]) => [0, 1, 2, 3].map((k) => (k === a) / 2 + (k === b) / 2));

const mixed = (a, b, part) => a.map((value, k) => (1 - part) * value + part * b[k]);
const axesAcross = (axis) => [0, 1, 2].filter((other) => other !== axis);

function unpackIndices(text, stride = 1) {
  const bytes = unpack(text, Uint8Array);
  const indices = new Uint32Array(bytes.length);
  let count = 0;
  for (let i = 0, number = 0, weight = 1; i < bytes.length; ++i) {
    number += weight * (bytes[i] % 128);
    weight *= 128;
    if (bytes[i] >= 128) continue;
    indices[count] = (indices[count - stride] ?? 0) + (number % 2 ? -(number + 1) / 2 : number / 2);
    [count, number, weight] = [count + 1, 0, 1];
  }
  return indices.subarray(0, count);
}

// Of the channels from `first` on: the potential, or a vector's magnitude.
function shadeValue(numbers, first, shade) {
  if (shade === 'potential') return numbers[first];
  const at = first + (shade === 'field' ? 1 : 4);
  return Math.hypot(numbers[at], numbers[at + 1], numbers[at + 2]);
}

class Volume {
  constructor(data) {
    Object.assign(this, data);
    this.each = this.degree === 1 ? 4 : 10;
    this.values = unpack(data.values, Float32Array);
    this.nodes = unpackIndices(data.nodes, this.each);
    this.regions = unpackIndices(data.regions);
    this.size = Math.hypot(...this.extent);
    this.outlineAt = new Map(this.outlines.flatMap((outline) =>
      Array.from(unpackIndices(outline.facets), (facet) => [facet, outline])));
  }

  coordinate(t, place, axis) {
    return this.values[NODE_NUMBERS * this.nodes[this.each * t + place] + axis];
  }

  // The numbers of a node, at any barycentric coordinates.
  sample(t, w) {
    const weights = this.degree === 1 ? w :
      [...w.map((own) => own * (2 * own - 1)), ...EDGE_CORNERS.map(([a, b]) => 4 * w[a] * w[b])];
    const sums = new Array(NODE_NUMBERS).fill(0);
    weights.forEach((weight, place) => {
      for (let k = 0; k < NODE_NUMBERS; ++k) sums[k] += weight * this.coordinate(t, place, k);
    });
    return sums;
  }

  // Calls `visit(t, loop)` for each polygon of the cut, with its corners' barycentric coordinates.
  cut(axis, position, visit) {
    for (let t = 0; t < this.regions.length; ++t) {
      let count = 0;
      for (let place = 0; place < this.each; ++place) {
        count += this.coordinate(t, place, axis) < position;
      }
      if (count === 0 || count === this.each) continue;
      const height = (place) => this.coordinate(t, place, axis) - position;
      const crossing = (a, b) => mixed(PLACES[a], PLACES[b], height(a) / (height(a) - height(b)));
      for (const piece of PIECES[this.degree]) {
        const above = piece.filter((place) => height(place) >= 0);
        const loop = piece.filter((place) => height(place) < 0)
          .flatMap((a) => above.map((b) => crossing(a, b)));
        if (loop.length > 0) visit(t, loop.length === 3 ? loop : [loop[0], loop[1], loop[3], loop[2]]);
      }
    }
  }

  // Whether a facet only divides a grid's uncut cell into tetrahedra.
  isDiagonal(t, opposite) {
    if (!this.grid) return false;
    const levels = (corners, axis) => new Set(corners.map((k) => this.coordinate(t, k, axis))).size;
    const facet = [0, 1, 2, 3].filter((corner) => corner !== opposite);
    return [0, 1, 2].every((axis) => levels([0, 1, 2, 3], axis) === 2 && levels(facet, axis) === 2);
  }
}
