// The network, with the load of each link and the hits at each node.

const MAP = { width: 1150, height: 470, margin: 44, keyWidth: 200, mostLabels: 120 };
const loadColour = d3.scaleLinear().domain([0, 0.5, 1]).range(["#c9d1da", "#eda53a", "#b3261e"]).clamp(true);
const loadWidth = (share) => 1.2 + 4.3 * Math.min(share, 1);

function addTopology(parent, run) {
  const shaped = run.links.length > 0 && run.links.every((link) => link.utilisation !== null);
  const load = shaped
    ? { column: "utilisation", title: "Link utilisation", kind: SHARE }
    : { column: "bytes", title: "Data over link", kind: BYTES };
  const busiest = d3.max(run.links, (link) => link[load.column]) ?? 0;
  const { scale, ticks } = makeAxis(load, [shaped ? Math.min(busiest, 1) : busiest]);
  Object.assign(load, { max: scale.domain()[1], ticks });
  const svg = addFigure(parent, {
    title: "Link load and hits by node",
    note: "Each link shows its busier direction.",
    wide: true,
    rows: [
      ...run.nodes.map(({ node, hits }) => ({ node, hits })),
      ...run.links.map(({ from, to, bytes, utilisation }) => ({ node: from, to, bytes, utilisation })),
    ],
  });
  setSize(svg, MAP.width, MAP.height);

  const mostHits = d3.max(run.nodes, (node) => node.hits) || 1;
  const largest = Math.max(4, Math.min(17, 75 / Math.sqrt(run.nodes.length)));
  const radius = (hits) => Math.max(Math.min(3, largest / 2), largest * Math.sqrt(hits / mostHits));
  const nodes = run.nodes.map((node) => ({ ...node, radius: radius(node.hits), neighbours: [] }));
  const links = joinDirections(run.links, nodes, load.column);
  layOut(nodes, links);

  for (const { source, target, value } of links.sort((a, b) => a.value - b.value)) {
    drawLink(svg, [source.x, source.y], [target.x, target.y], value / load.max)
      .append("title").text(`${source.node} – ${target.node}: ${load.kind.format(value)}`);
  }
  const labels = new LabelPlacer(svg, { left: 0, right: MAP.width - MAP.keyWidth, bottom: MAP.height });
  for (const node of nodes) {
    drawNode(svg, node.x, node.y, node.radius, node.hits)
      .append("title").text(`${node.node} (${node.role}): ${formatNumber(node.hits)} hits`);
    labels.avoid(node.x, node.y, node.radius * 0.8);
  }
  if (nodes.length <= MAP.mostLabels) {
    for (const node of nodes.sort((a, b) => b.hits - a.hits)) labels.place(node.node, node, INK);
  }
  drawMapKey(svg, load, mostHits, radius);
}

function joinDirections(directed, nodes, column) {
  const indexOf = new Map(nodes.map((node, index) => [node.node, index]));
  const links = new Map();
  for (const link of directed) {
    const ends = [indexOf.get(link.from), indexOf.get(link.to)].sort(d3.ascending);
    if (ends.includes(undefined)) continue;
    nodes[indexOf.get(link.from)].neighbours.push(nodes[indexOf.get(link.to)]);
    const value = Math.max(link[column], links.get(ends.join())?.value ?? 0);
    links.set(ends.join(), { source: nodes[ends[0]], target: nodes[ends[1]], value });
  }
  return [...links.values()];
}

/** Sets x and y: on the map if most nodes have coordinates, and otherwise by forces alone. */
function layOut(nodes, links) {
  const located = nodes.filter((node) => node.latitude !== null);
  const simulation = d3.forceSimulation(nodes).stop();
  if (located.length < Math.max(2, nodes.length / 2)) {
    simulation.force("link", d3.forceLink(links)).force("charge", d3.forceManyBody().strength(-90))
      .tick(300);
    turnLevel(nodes);
    fitToMap(nodes, 2);
    return;
  }
  const narrowing = Math.cos((d3.mean(located, (node) => node.latitude) * Math.PI) / 180);
  for (const node of nodes) [node.x, node.y] = [(node.longitude ?? 0) * narrowing, -node.latitude];
  fitToMap(located, 1.6);
  const homes = new Map(located.map((node) => [node, [node.x, node.y]]));
  const pull = (node) => (homes.has(node) ? 0.5 : 0.002);
  const centre = [d3.mean(located, (node) => node.x), d3.mean(located, (node) => node.y)];
  const home = (node) => homes.get(node) ?? centre;
  for (const node of nodes) [node.x, node.y] = home(node);
  const adrift = links.filter((link) => !homes.has(link.source) || !homes.has(link.target));
  simulation
    .force("x", d3.forceX((node) => home(node)[0]).strength(pull))
    .force("y", d3.forceY((node) => home(node)[1]).strength(pull))
    .force("link", d3.forceLink(adrift).distance(35).strength(0.1))
    .force("apart", d3.forceCollide((node) => node.radius + 7))
    .tick(300);
  fitToMap(nodes, 1.6);
}

/** Turns the drawing so that it is longest from left to right. */
function turnLevel(nodes) {
  const [midX, midY] = ["x", "y"].map((axis) => d3.mean(nodes, (node) => node[axis]));
  const moment = (of) => d3.sum(nodes, (node) => of(node.x - midX, node.y - midY));
  const angle = Math.atan2(moment((x, y) => 2 * x * y), moment((x, y) => x * x - y * y)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const node of nodes) {
    [node.x, node.y] = [node.x * cos + node.y * sin, node.y * cos - node.x * sin];
  }
}

/** Centres and scales. It may stretch the width by up to `stretch`, since the page is wide. */
function fitToMap(nodes, stretch) {
  const [xs, ys] = ["x", "y"].map((axis) => d3.extent(nodes, (node) => node[axis]));
  const width = MAP.width - MAP.keyWidth;
  const fit = (room, [low, high]) => (room - 2 * MAP.margin) / (high - low || 1e-9);
  const scaleY = Math.min(fit(width, xs), fit(MAP.height, ys));
  const scaleX = Math.min(fit(width, xs), scaleY * stretch);
  for (const node of nodes) {
    node.x = width / 2 + (node.x - d3.mean(xs)) * scaleX;
    node.y = MAP.height / 2 + (node.y - d3.mean(ys)) * scaleY;
  }
}

function drawLink(svg, [x1, y1], [x2, y2], share) {
  return add(svg, "line", {
    x1, y1, x2, y2, stroke: loadColour(share), "stroke-width": loadWidth(share), "stroke-linecap": "round",
  });
}

function drawNode(svg, cx, cy, r, hits) {
  return add(svg, "circle", { cx, cy, r, fill: hits > 0 ? COLOURS[0] : "#fff", stroke: hits > 0 ? "#fff" : MUTED });
}

function drawMapKey(svg, load, mostHits, radius) {
  const left = MAP.width - MAP.keyWidth + 40;
  let y = 60;
  addText(svg, load.title, left, y, { "font-weight": "bold" });
  for (const value of [...load.ticks].reverse()) {
    y += 24;
    drawLink(svg, [left + 2, y], [left + 36, y], value / load.max);
    addText(svg, load.kind.formatTick(value), left + 50, y);
  }
  addText(svg, "Cache hits", left, (y += 48), { "font-weight": "bold" });
  y += 8;
  for (const hits of new Set([mostHits, Math.round(mostHits / 4), 0])) {
    const half = Math.max(12, radius(hits) + 4);
    drawNode(svg, left + 19, y + half, radius(hits), hits);
    addText(svg, formatNumber(hits), left + 50, y + half);
    y += 2 * half;
  }
}
