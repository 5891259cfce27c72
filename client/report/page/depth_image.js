// Pixels with depths. A vertex is four numbers: its pixel, its depth, and a value to interpolate.

class DepthImage {
  // `isCut(x, y, depth)` says what to leave out.
  constructor(width, height, isCut) {
    Object.assign(this, {width, height, isCut, image: new ImageData(width, height)});
    this.bytes = this.image.data.fill(255);
    this.depths = new Float32Array(width * height).fill(-Infinity);
    // What each pixel shows, by a number of the painter's choice.
    this.marks = new Int32Array(width * height).fill(-1);
  }

  // Calls `paint(pixel, depth, value)` wherever nothing hides the triangle.
  fill(vertices, a, b, c, bias, paint) {
    const ax = vertices[a], ay = vertices[a + 1];
    const ux = vertices[b] - ax, uy = vertices[b + 1] - ay;
    const vx = vertices[c] - ax, vy = vertices[c + 1] - ay;
    const area = ux * vy - uy * vx;
    if (area === 0) return;
    const left = Math.max(Math.round(ax + Math.min(0, ux, vx)), 0);
    const right = Math.min(Math.round(ax + Math.max(0, ux, vx)), this.width);
    const bottom = Math.min(Math.round(ay + Math.max(0, uy, vy)), this.height);
    for (let y = Math.max(Math.round(ay + Math.min(0, uy, vy)), 0); y < bottom; ++y) {
      for (let x = left; x < right; ++x) {
        const px = x + 0.5 - ax, py = y + 0.5 - ay;
        const s = (px * vy - py * vx) / area, t = (ux * py - uy * px) / area, r = 1 - s - t;
        if (!(s >= 0 && t >= 0 && r >= 0)) continue;
        const depth = r * vertices[a + 2] + s * vertices[b + 2] + t * vertices[c + 2];
        const pixel = y * this.width + x;
        if (depth + bias <= this.depths[pixel] || this.isCut(x + 0.5, y + 0.5, depth)) continue;
        paint(pixel, depth + bias, r * vertices[a + 3] + s * vertices[b + 3] + t * vertices[c + 3]);
      }
    }
  }

  set(pixel, depth, colour, light, mark = -1) {
    this.marks[pixel] = mark;
    this.depths[pixel] = depth;
    for (let k = 0; k < 3; ++k) this.bytes[4 * pixel + k] = light * colour[k];
  }

  // As tinted glass does, so that the order is of no account.
  tint(pixel, shares) {
    for (let k = 0; k < 3; ++k) this.bytes[4 * pixel + k] *= shares[k];
  }

  // Adds the stretches of a line that nothing hides to a path.
  trace(from, to, path) {
    const steps = clamp(Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / 2), 1, 4000);
    for (let step = 0, drawing = false; step <= steps; ++step) {
      const [x, y, depth] = mixed(from, to, step / steps);
      const pixel = clamp(Math.floor(y), 0, this.height - 1) * this.width +
        clamp(Math.floor(x), 0, this.width - 1);
      const shows = depth + 4 > this.depths[pixel] && !this.isCut(x, y, depth);
      if (shows) path[drawing ? 'lineTo' : 'moveTo'](x, y);
      drawing = shows;
    }
  }
}
