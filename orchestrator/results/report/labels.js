// Puts small labels beside their marks, and leaves out one that would cover something else.

class LabelPlacer {
  static SIZE = 12;
  static SIDES = [[0.8, -0.8], [1, 0], [0, -1], [-1, 0], [0, 1], [0.8, 0.8], [-0.8, -0.8], [-0.8, 0.8]];

  constructor(svg, { left, right, bottom }) {
    Object.assign(this, { svg, left, right, bottom, taken: [] });
  }

  avoid(x, y, radius) {
    this.taken.push({ x, y, halfWidth: radius, halfHeight: radius });
  }

  /** Prefers the side that is farthest from the lines to `neighbours`. */
  place(name, { x, y, radius, neighbours = [] }, fill) {
    const text = shorten(name, 22);
    const halfHeight = LabelPlacer.SIZE / 2;
    const halfWidth = (textWidth(text) * halfHeight) / FONT_SIZE;
    const bearings = neighbours.map((other) => Math.atan2(other.y - y, other.x - x));
    const crowding = ([dx, dy]) => d3.max(bearings, (to) => Math.cos(to - Math.atan2(dy, dx))) ?? 0;
    const box = [...LabelPlacer.SIDES]
      .sort((a, b) => crowding(a) - crowding(b))
      .map(([dx, dy]) => ({
        x: x + dx * (radius + 3) + Math.sign(dx) * halfWidth,
        y: y + dy * (radius + 3) + Math.sign(dy) * halfHeight,
        halfWidth, halfHeight,
      }))
      .find((candidate) => this.isFree(candidate));
    if (!box) return;
    this.taken.push(box);
    const write = (look) => addText(this.svg, text, box.x, box.y, {
      "text-anchor": "middle", "font-size": LabelPlacer.SIZE, ...look,
    });
    // A white copy below keeps it legible over lines, also in editors that ignore paint-order.
    write({ stroke: "#fff", "stroke-width": 3, "stroke-linejoin": "round", "aria-hidden": true });
    write({ fill });
  }

  isFree({ x, y, halfWidth, halfHeight }) {
    const inside = x - halfWidth > this.left && x + halfWidth < this.right &&
      y > halfHeight && y + halfHeight < this.bottom;
    return inside && this.taken.every((other) =>
      Math.abs(other.x - x) >= other.halfWidth + halfWidth ||
      Math.abs(other.y - y) >= other.halfHeight + halfHeight);
  }
}
