// The text on and round the view: names, markers, axes and the colour bar.

const INK = '#1b2230';
const LABEL_COLOURS = {condition: INK, body: '#5b6575', output: '#b3261e'};

function strokeLine(context, ...points) {
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  context.stroke();
}

// The centres to try for a label, the best first.
function* labelPlaces({of, room, away}, [x, y], [halfWidth, halfHeight], camera) {
  const [roomX, roomY] = [room * camera.scaleX, room * camera.scaleY];
  if (roomY >= halfHeight && (of === 'body' || roomX >= 0.8 * halfWidth)) yield [x, y];
  for (const eighths of [0, 1, -1, 2, -2, 4, 3, -3]) {
    for (const gap of [14, 36, 58]) {
      const angle = Math.atan2(-away[1], away[0]) + eighths * Math.PI / 4;
      yield [x + Math.cos(angle) * (halfWidth + gap + Math.min(roomX, halfWidth)),
        y + Math.sin(angle) * (halfHeight + gap + Math.min(roomY, halfWidth))];
    }
  }
}

function drawLabels(context, labels, camera) {
  const inSight = ([x, y]) => x > -1 && x <= camera.width && y >= 0 && y <= camera.height;
  const halfHeight = 9;
  const plates = [];
  const anchors = labels.map(({point: [x, y]}) => [camera.pixelX(x), camera.pixelY(y)]);
  for (const [index, label] of labels.entries()) {
    const anchor = anchors[index];
    if (!inSight(anchor)) continue;
    const text = label.text.length > 40 ? `${label.text.slice(0, 39)}…` : label.text;
    const half = context.measureText(text).width / 2 + 4;
    for (const place of labelPlaces(label, anchor, [half, halfHeight], camera)) {
      const x = clamp(place[0], half + 2, camera.width - half - 2);
      const y = clamp(place[1], halfHeight + 2, camera.height - halfHeight - 2);
      const meets = (other) => Math.abs(other.x - x) < other.half + half + 2 &&
        Math.abs(other.y - y) < 2 * halfHeight + 2;
      const isHidden = (other) => other !== anchor && Math.abs(other[0] - x) < half + 2 &&
        Math.abs(other[1] - y) < halfHeight + 2;
      if (!inSight(place) || plates.some(meets) || anchors.some(isHidden)) continue;
      plates.push({x, y, half, text, colour: LABEL_COLOURS[label.of]});
      const foot = [clamp(anchor[0], x - half, x + half),
        clamp(anchor[1], y - halfHeight, y + halfHeight)];
      for (const [strokeStyle, lineWidth] of [['#0000004d', 3], ['#fff', 1.6]]) {
        strokeLine(Object.assign(context, {strokeStyle, lineWidth}), anchor, foot);
      }
      break;
    }
  }
  context.textAlign = 'center';
  for (const {x, y, half, text, colour} of plates) {
    context.fillStyle = '#ffffffe6';
    context.fillRect(x - half, y - halfHeight, 2 * half, 2 * halfHeight);
    context.fillStyle = colour;
    context.fillText(text, x, y);
  }
}

function drawMarkers(context, markers, camera) {
  Object.assign(context, {strokeStyle: INK, fillStyle: '#fff', lineWidth: 1.1});
  for (const {point, room, strokes, radii} of markers) {
    const [x, y] = [camera.pixelX(point[0]), camera.pixelY(point[1])];
    const radius = clamp(0.9 * room * Math.min(camera.scaleX, camera.scaleY), ...radii);
    for (const stroke of strokes) {
      context.beginPath();
      for (let i = 0; i < stroke.length; i += 2) {
        context.lineTo(x + radius * stroke[i], y + radius * stroke[i + 1]);
      }
      if (stroke === strokes[0]) context.fill();
      context.stroke();
    }
  }
}

// Along the line from `start` to `end`, with its ticks toward `outward`.
function drawRuler(context, {title, ticks}, start, end, outward) {
  const at = (position, out) =>
    [0, 1].map((k) => start[k] + position * (end[k] - start[k]) + out * outward[k]);
  const upright = outward[1] === 0;
  Object.assign(context, {strokeStyle: INK, fillStyle: INK, lineWidth: 1});
  context.textAlign = ['right', 'center', 'left'][outward[0] + 1];
  for (const [position, text] of ticks) {
    strokeLine(context, at(position, 0), at(position, text ? 5 : 3));
    context.fillText(text, ...at(position, upright ? 8 : 14));
  }
  context.save();
  context.textAlign = 'center';
  context.translate(...at(0.5, upright ? 60 : 33));
  if (upright) context.rotate(-Math.PI / 2);
  context.fillText(title, 0, 0);
  context.restore();
}

function drawAxes(context, device, camera) {
  const {width, height, window: bounds} = camera;
  const axis = (k, count) => {
    const [low, high] = [bounds[k] + device.origin[k], bounds[k + 2] + device.origin[k]];
    const span = Math.abs(device.stretch - 1) < 0.01 ? bounds[2] - bounds[0] : high - low;
    return linearAxis(device.axes[k], low, high, lengthUnit(device, span), count);
  };
  drawRuler(context, axis(0, width / 60), [0, height], [width, height], [0, 1]);
  drawRuler(context, axis(1, height / 45), [0, height], [0, 0], [-1, 0]);
  context.strokeRect(0, 0, width, height);
}

// An end that values go beyond is pointed.
function drawColourBar(context, scale, colours, left, height) {
  const [right, top, bottom] = [left + 16, scale.openAbove ? 12 : 0,
    height - (scale.openBelow ? 12 : 0)];
  const gradient = context.createLinearGradient(0, bottom, 0, top);
  colours.forEach((rgb, i) => gradient.addColorStop(i / (colours.length - 1), `rgb(${rgb})`));
  context.fillStyle = gradient;
  context.beginPath();
  for (const corner of [[left, top], [left + 8, 0], [right, top],
    [right, bottom], [left + 8, height], [left, bottom]]) context.lineTo(...corner);
  context.fill();
  drawRuler(context, scale, [right, bottom], [right, top], [1, 0]);
}
