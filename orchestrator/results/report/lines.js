// Curves over time or delay, and measured points joined by lines.

/**
 * `series` are {label, style, points: [{x, y, xCi95, yCi95, note}]}. With `markers` each point is
 * drawn, with its intervals and note. `shadeUntil` marks the warm-up, and `events`, which are
 * {x, label}, are numbered lines across the plot.
 */
function addLineChart(parent, chart) {
  const series = chart.series.filter((each) => each.points.length > 0);
  if (series.length === 0) return;
  const svg = addFigure(parent, { ...chart, rows: lineRows(chart, series) });
  const points = series.flatMap((each) => each.points);
  const events = chart.events ?? [];
  const reach = (value, ci95) => (ci95 ? [Math.max(value - ci95, 0), value, value + ci95] : [value]);
  const x = makeAxis(chart.x, [
    ...points.flatMap((point) => reach(point.x, point.xCi95)), ...events.map((event) => event.x),
  ]);
  const y = makeAxis(chart.y, points.flatMap((point) => reach(point.y, point.yCi95)));

  const left = 34 + d3.max(y.ticks, (tick) => textWidth(y.format(tick)));
  const drawKey = (key, { style }) => {
    drawCurve(key, "M-12,0H12", style);
    if (chart.markers) drawMarker(key, 0, 0, style);
  };
  const top = (events.length > 0 ? 22 : 8) + (series.length > 1 && !chart.withoutLegend ? addLegend(svg, series, left, drawKey) : 0);
  x.scale.range([left, CHART_WIDTH - 22]);
  y.scale.range([top + PLOT_HEIGHT, top]);
  if (chart.shadeUntil > 0) shadeWarmup(svg, left, x.scale(chart.shadeUntil), top);
  drawLeftAxis(svg, y, x.scale.range());
  drawBottomAxis(svg, x, top, top + PLOT_HEIGHT);
  drawEvents(svg, events, x.scale, top);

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

function drawEvents(svg, events, scale, top) {
  let lastNumbered = -Infinity;
  events.forEach((event, i) => {
    const x = scale(event.x);
    add(svg, "line", { x1: x, x2: x, y1: top, y2: top + PLOT_HEIGHT, stroke: MUTED, "stroke-dasharray": "3 3" })
      .append("title").text(event.label);
    if (x - lastNumbered < 14) return;
    addText(svg, `${i + 1}`, x, top - 8, { fill: MUTED, "font-size": 11, "text-anchor": "middle" });
    lastNumbered = x;
  });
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
  const labels = new LabelPlacer(svg, { left: x.range()[0], right: CHART_WIDTH, bottom: y.range()[0] });
  const locate = (point) => ({ x: x(point.x), y: y(point.y), radius: 4 });
  for (const { label, style, points } of series) {
    for (const point of points) {
      const { xCi95: dx, yCi95: dy } = point;
      const at = locate(point);
      if (dx) drawWhisker(svg, [x(point.x - dx), at.y], [x(point.x + dx), at.y], style.colour);
      if (dy) drawWhisker(svg, [at.x, y(point.y - dy)], [at.x, y(point.y + dy)], style.colour);
      drawMarker(svg, at.x, at.y, style).append("title")
        .text(`${label}: ${formatEstimate(chart.y.kind, point.y, dy)}`);
      labels.avoid(at.x, at.y, at.radius);
    }
  }
  for (const { style, points } of series) {
    let last = { x: -Infinity, y: 0 };
    points.forEach((point, i) => {
      const at = locate(point);
      // Points that lie on top of each other would make a cloud of labels.
      if (!point.note || Math.hypot(at.x - last.x, at.y - last.y) < 12) return;
      const neighbours = [points[i - 1], points[i + 1]].filter(Boolean).map(locate);
      labels.place(point.note, { ...at, neighbours }, d3.color(style.colour).darker(0.6).hex());
      last = at;
    });
  }
}
