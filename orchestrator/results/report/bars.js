// Horizontal bars, which leave room for long names and for any number of them.

/**
 * `bars` are {label, parts: [{value, ci95, colour}]}. Several parts are stacked, and `legend` names
 * them as [{label, colour}].
 */
function addBarChart(parent, { title, note, axis, bars, legend }) {
  const rows = bars.flatMap((bar) => bar.parts.map((part, i) => ({
    label: bar.label, ...(legend && { part: legend[i].label }), value: part.value, ci95: part.ci95,
  })));
  const svg = addFigure(parent, { title, note, rows });
  const stacks = bars.map(stackParts);

  const left = 14 + d3.max(bars, (bar) => textWidth(shorten(bar.label)));
  const room = 12 + d3.max(stacks, (stack) => textWidth(axis.kind.format(stack.total)));
  const swatch = (key, entry) => add(key, "rect", { x: -2, y: -6, width: 14, height: 12, fill: entry.colour });
  const top = legend ? addLegend(svg, legend, left, swatch) : 4;
  const pitch = Math.max(22, Math.min(64, (PLOT_HEIGHT + 8 - top) / bars.length));
  const thickness = Math.min(30, pitch * 0.68);
  const x = makeAxis(axis, stacks.map((stack) => stack.reach));
  x.scale.range([left, CHART_WIDTH - room]);
  drawBottomAxis(svg, x, top, top + pitch * bars.length);

  stacks.forEach((stack, index) => {
    const y = top + pitch * (index + 0.5);
    addText(svg, shorten(stack.label), left - 8, y, { "text-anchor": "end" });
    for (const part of stack.parts) {
      const [from, to] = d3.extent([part.start, part.end], x.scale);
      add(svg, "rect", { x: from, width: to - from, y: y - thickness / 2, height: thickness, fill: part.colour })
        .append("title").text(`${stack.label}: ${formatEstimate(axis.kind, part.value, part.ci95)}`);
    }
    for (const { end, ci95 } of stack.parts.filter((part) => part.ci95)) {
      drawWhisker(svg, [x.scale(end - ci95), y], [x.scale(end + ci95), y], INK);
    }
    addText(svg, axis.kind.format(stack.total), x.scale(stack.reach) + 6, y, { fill: MUTED });
  });
}

function stackParts(bar) {
  let total = 0;
  const parts = bar.parts.map((part) => ({ ...part, start: total, end: (total += part.value) }));
  return { label: bar.label, parts, total, reach: d3.max(parts, (part) => part.end + (part.ci95 ?? 0)) };
}
