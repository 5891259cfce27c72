// Which part of the model a rectangle of pixels shows. Positions are from the device's origin.

// Further in, single precision would show.
const MOST_ZOOM = 2e4;

class Camera {
  constructor() {
    this.device = null;
    this.fit();
  }

  fit() {
    Object.assign(this, {x: 0, y: 0, zoom: 1});
  }

  // Takes a size that suits the device. It is narrower than it may be where the rest would show
  // only what is beyond the axis, or beyond the mesh of open space.
  resize(mostWidth, leastSide, mostHeight) {
    const [across, up] = [this.device.extent[0], this.device.extent[1] * this.device.stretch];
    const {open, axisymmetric} = this.device;
    const margin = open ? 0 : 24;
    this.fittedScale = Math.min((mostWidth - margin) / across, (mostHeight - margin) / up);
    // Rounded up, to keep what lies on the axis in sight.
    const side = (length) => Math.ceil(Math.max(length * this.fittedScale + margin, leastSide));
    this.width = open || axisymmetric ? Math.min(side(across), mostWidth) : mostWidth;
    this.height = side(up);
  }

  get scaleX() { return this.fittedScale * this.zoom; }
  get scaleY() { return this.scaleX * this.device.stretch; }
  pixelX(x) { return this.width / 2 + (x - this.x) * this.scaleX; }
  pixelY(y) { return this.height / 2 - (y - this.y) * this.scaleY; }

  pointAt(pixelX, pixelY) {
    return [this.x + (pixelX - this.width / 2) / this.scaleX,
      this.y - (pixelY - this.height / 2) / this.scaleY];
  }

  // Left, bottom, right and top.
  get window() {
    return [...this.pointAt(0, this.height), ...this.pointAt(this.width, 0)];
  }

  pan(right, down) {
    this.x -= right / this.scaleX;
    this.y += down / this.scaleY;
  }

  zoomAbout(factor, pixelX = this.width / 2, pixelY = this.height / 2) {
    const [x, y] = this.pointAt(pixelX, pixelY);
    this.zoom = clamp(this.zoom * factor, 0.25, MOST_ZOOM);
    this.pan(pixelX - this.pixelX(x), pixelY - this.pixelY(y));
  }

  * visibleTriangles(field) {
    const [left, bottom, right, top] = this.window;
    for (let t = 0; t < field.size; ++t) {
      if (field.meets(t, left, bottom, right, top)) yield t;
    }
  }

  pixelsAcross({boxes}, t) {
    return Math.max((boxes[4 * t + 2] - boxes[4 * t]) * this.scaleX,
      (boxes[4 * t + 3] - boxes[4 * t + 1]) * this.scaleY);
  }
}
