// Curves over time or delay, and measured points joined by lines.

const PLOT_HEIGHT = 220;

/**
 * `series` are {label, style, points: [{x, y, xCi95, yCi95, note}]}. With `markers` each point is
 * drawn, with its intervals and note. `shadeUntil` marks the warm-up.
 */
function addLineChart(parent, chart) {
  const series = chart.series.filter((each) => each.points.length > 0);
  if (series.length === 0) return;
  const svg = addFigure(parent, { ...chart, rows: lineRows(chart, series) });
  const points = series.flatMap((each) => each.points);
  const x = makeAxis(chart.x, points.flatMap((point) => [point.x, point.x + (point.xCi95 ?? 0)]));
  const y = makeAxis(chart.y, points.flatMap((point) => [point.y, point.y + (point.yCi95 ?? 0)]));

  const left = 34 + d3.max(y.ticks, (tick) => textWidth(y.format(tick)));
  const drawKey = (key, { style }) => {
    drawCurve(key, "M-12,0H12", style);
    if (chart.markers) drawMarker(key, 0, 0, style);
  };
  const top = 8 + (series.length > 1 ? addLegend(svg, series, left, drawKey) : 0);
  x.scale.range([left, CHART_WIDTH - 22]);
  y.scale.range([top + PLOT_HEIGHT, top]);
  if (chart.shadeUntil > 0) shadeWarmup(svg, left, x.scale(chart.shadeUntil), top);
  drawLeftAxis(svg, y, x.scale.range());
  drawBottomAxis(svg, x, top, top + PLOT_HEIGHT);

  const line = d3.line().x((point) => x.scale(point.x).toFixed(1)).y((point) => y.scale(point.y).toFixed(1))
    .curve(chart.stepped ? d3.curveStepAfter : d3.curveLinear);
  for (const each of series) {
    drawCurve(svg, line(each.points), each.style).append("title").text(each.label);
  }
  if (chart.markers) drawPoints(svg, chart, series, x.scale, y.scale);
}

function lineRows(chart, series) {
  return series.flatMap(({ label, points }) => points.map((point) => ({
    series: label,
    ...(point.note && { point: point.note }),
    [chart.x.column]: point.x,
    ...(point.xCi95 !== undefined && { [`${chart.x.column}_ci95`]: point.xCi95 }),
    [chart.y.column]: point.y,
    ...(point.yCi95 !== undefined && { [`${chart.y.column}_ci95`]: point.yCi95 }),
  })));
}

function drawLeftAxis(svg, axis, [left, right]) {
  for (const y of axis.ticks.map(axis.scale)) {
    add(svg, "line", { x1: left, x2: right, y1: y, y2: y, stroke: GRID });
  }
  drawAxis(svg, d3.axisLeft, axis, `translate(${left},0)`);
  addText(svg, axis.title, -d3.mean(axis.scale.range()), 9, { transform: "rotate(-90)", "text-anchor": "middle" });
}

function shadeWarmup(svg, left, right, top) {
  add(svg, "rect", { x: left, y: top, width: right - left, height: PLOT_HEIGHT, fill: "#f0f2f5" });
  if (right - left > 62) addText(svg, "warm-up", left + 6, top + PLOT_HEIGHT - 12, { fill: MUTED, "font-size": 11 });
}

function drawCurve(parent, path, { colour, dash }) {
  return add(parent, "path", {
    d: path, fill: "none", stroke: colour, "stroke-width": 1.8, "stroke-dasharray": dash, "stroke-linejoin": "round",
  });
}

function drawMarker(parent, x, y, { colour, symbol }) {
  return add(parent, "path", {
    d: d3.symbol().type(symbol).size(62)(), transform: `translate(${x},${y})`, fill: colour, stroke: "#fff",
  });
}

function drawPoints(svg, chart, series, x, y) {
  const labels = new LabelPlacer(svg, CHART_WIDTH);
  const marks = series.flatMap((each) => each.points.map((point) => ({ ...point, each, at: [x(point.x), y(point.y)] })));
  for (const mark of marks) {
    const { at, xCi95, yCi95, each: { style, label } } = mark;
    if (xCi95) drawWhisker(svg, [x(mark.x - xCi95), at[1]], [x(mark.x + xCi95), at[1]], style.colour);
    if (yCi95) drawWhisker(svg, [at[0], y(mark.y - yCi95)], [at[0], y(mark.y + yCi95)], style.colour);
    drawMarker(svg, ...at, style).append("title")
      .text(`${label} ${mark.note ?? ""}: ${formatEstimate(chart.y.kind, mark.y, yCi95)}`);
    labels.avoid(...at, 4);
  }
  for (const mark of marks.filter((each) => each.note)) labels.place(mark.note, ...mark.at, 4, mark.each.style.colour);
}

/** Puts small labels beside their marks, and leaves out one that would cover something else. */
class LabelPlacer {
  static SIZE = 11;

  constructor(svg, width) {
    this.svg = svg;
    this.width = width;
    this.taken = [];
  }

  avoid(x, y, radius) {
    this.taken.push({ x, y, halfWidth: radius, halfHeight: radius });
  }

  place(name, x, y, radius, fill) {
    const text = shorten(name, 22);
    const halfHeight = LabelPlacer.SIZE / 2;
    const halfWidth = (textWidth(text) * halfHeight) / FONT_SIZE;
    const sides = [[1, -0.8], [1, 0], [0, -1], [-1, 0], [0, 1], [1, 0.8], [-1, -0.8], [-1, 0.8]];
    const box = sides
      .map(([dx, dy]) => ({
        x: x + dx * (radius + halfWidth + 2), y: y + dy * (radius + halfHeight + 2), halfWidth, halfHeight,
      }))
      .find((candidate) => this.isFree(candidate));
    if (!box) return;
    this.taken.push(box);
    const look = { "text-anchor": "middle", "font-size": LabelPlacer.SIZE };
    // A white copy below keeps it legible over lines, also in editors that ignore paint-order.
    addText(this.svg, text, box.x, box.y, { ...look, stroke: "#fff", "stroke-width": 3, "stroke-linejoin": "round", "aria-hidden": true });
    addText(this.svg, text, box.x, box.y, { ...look, fill });
  }

  isFree(box) {
    const inside = box.x > box.halfWidth && box.x + box.halfWidth < this.width && box.y > box.halfHeight;
    return inside && this.taken.every((other) =>
      Math.abs(other.x - box.x) >= other.halfWidth + box.halfWidth ||
      Math.abs(other.y - box.y) >= other.halfHeight + box.halfHeight);
  }
}
