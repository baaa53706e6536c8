// Where the life cycle's nodes and flows go. The chain runs in one row, with trade above it. Below
// it come flows that leave the cycle, then lanes for those that skip or go back, then remelting.

const CYCLE = { box: 26, use: 108, top: 84, height: 142, gap: 40, port: 8, stub: 46, labelLine: 25, remelter: 104 };
// A node is drawn if it reaches a share of the largest flow, or of what enters use. A flow between
// such nodes is drawn if it reaches a share of the largest flow, or of what passes one of its ends.
const LEAST_NODE = { ofLargest: 0.002, ofUse: 0.05 };
const LEAST_FLOW = { ofLargest: 0.004, ofEnd: 0.03 };

const isInside = (each) => each.kind !== "outside" || each.id === "ground";

// `widest` is the width of the largest flow.
function cycleGraph(rows, widest) {
  const nodes = new Map();
  const nodeOf = (id, name, kind, order) =>
    nodes.get(id) ?? nodes.set(id, { id, name, kind, order: id === "ground" ? -Infinity : order, entering: 0, leaving: 0, top: [], bottom: [] }).get(id);
  const flows = rows.filter((row) => row.tonnes !== 0).map((row) => {
    const from = nodeOf(row.from_node, row.source, row.source_kind, row.source_order);
    const to = nodeOf(row.to_node, row.target, row.target_kind, row.target_order);
    from.leaving += row.tonnes ?? 0;
    to.entering += row.tonnes ?? 0;
    return { row, from, to, isUnknown: row.tonnes == null, inside: [from, to].filter(isInside), outside: [from, to].find((end) => !isInside(end)) };
  });
  const most = largest(rows.map((row) => row.tonnes));
  const through = (each) => Math.max(each.entering, each.leaving);
  const hasUnknown = (each) => flows.some((flow) => flow.isUnknown && flow.inside.includes(each));
  const leastNode = Math.min(LEAST_NODE.ofLargest * most, LEAST_NODE.ofUse * (nodes.get("use")?.entering || Infinity));
  const shown = [...nodes.values()].filter((each) => through(each) >= leastNode || hasUnknown(each));
  const matters = ({ row, inside, outside, isUnknown }) => (isUnknown
    ? !outside || outside.id === "abroad"
    : outside?.id === "stock" || row.tonnes >= LEAST_FLOW.ofLargest * most || inside.some((end) => row.tonnes >= LEAST_FLOW.ofEnd * through(end)));
  const drawn = flows.filter((flow) => flow.inside.length && flow.inside.every((end) => shown.includes(end)) && matters(flow));
  const inside = distinct(drawn.flatMap((flow) => flow.inside)).sort((a, b) => a.order - b.order);
  const chain = inside.filter((each) => each.id !== "remelting");
  for (const each of inside) each.isUnknown = !through(each);
  for (const flow of drawn) {
    flow.width = Math.max((widest * flow.row.tonnes) / most || 0, 1.2);
    flow.route = routeOf(flow, chain);
  }
  const specks = flows.filter((flow) => !flow.isUnknown && !drawn.includes(flow));
  return { chain, remelter: inside.find((each) => !chain.includes(each)), flows: drawn, specks, most, widest };
}

function routeOf({ from, to, inside, outside }, chain) {
  if (outside?.id === "stock" && inside[0].id === "use") return "stock";
  if (outside) return outside.id === "abroad" && chain.includes(inside[0]) ? "trade" : "stub";
  if (!inside.every((end) => chain.includes(end))) return "remelting";
  return chain.indexOf(to) === chain.indexOf(from) + 1 ? "straight" : "lane";
}

// Orders the flows on each node's upper and lower side, so that those of one node do not cross.
function orderPorts({ chain, remelter, flows }) {
  const remelted = flows.filter((flow) => flow.route === "remelting").flatMap((flow) => flow.inside).map((end) => chain.indexOf(end)).filter((at) => at >= 0);
  const middle = (Math.min(...remelted) + Math.max(...remelted)) / 2 - 0.25;
  for (const each of [...chain, remelter].filter(Boolean)) {
    const own = flows.filter((flow) => flow.inside.includes(each));
    const place = (flow) => {
      if (flow.route === "stub") return 3 * chain.length + flow.width;
      const other = flow.inside.find((end) => end !== each);
      const distance = other === remelter ? Math.sign(middle - chain.indexOf(each)) * chain.length : chain.indexOf(other) - chain.indexOf(each);
      return distance < 0 ? -distance : 3 * chain.length - distance;
    };
    const below = each === remelter ? ["stub"] : ["stub", "lane", "remelting"];
    each.top = own.filter((flow) => flow.route === "trade").sort((a, b) => (a.from === each) - (b.from === each));
    each.bottom = own.filter((flow) => below.includes(flow.route)).sort((a, b) => place(a) - place(b));
    each.width = Math.max(each.id === "use" ? CYCLE.use : each === remelter ? CYCLE.remelter : CYCLE.box, spanOf(each.top) + 4, spanOf(each.bottom) + 4);
  }
}

const spanOf = (ports) => sum(ports.map((flow) => flow.width + CYCLE.port));
const portX = (each, ports, flow) =>
  each.x + (each.width - spanOf(ports) + flow.width + CYCLE.port) / 2 + spanOf(ports.slice(0, ports.indexOf(flow)));

// From left to right, each node as near the last as the labels between them allow. Returns the width.
function placeChain({ chain, flows }, spare) {
  let [end, upperEnd, lowerEnd] = [spare / 2 - spare - CYCLE.gap + 4, 0, 0];
  for (const each of chain) {
    const entering = flows.find((flow) => flow.route === "straight" && flow.to === each);
    const imported = each.top.find((flow) => flow.to === each);
    each.x = Math.max(
      end + spare + Math.max(CYCLE.gap, (entering?.label.width ?? 0) + 8),
      imported ? upperEnd + imported.label.width + 12 : 0,
      each.bottom.length ? lowerEnd + 4 : 0);
    Object.assign(each, { y: CYCLE.top, height: CYCLE.height });
    end = each.x + each.width;
    const reach = (ports, flow) => portX(each, ports, flow) + flow.width / 2 + flow.label.width + 8;
    upperEnd = Math.max(upperEnd, ...each.top.map((flow) => (flow.from === each ? reach(each.top, flow) : end)));
    lowerEnd = Math.max(lowerEnd, ...each.bottom.filter((flow) => flow.route === "stub").map((flow) => reach(each.bottom, flow)));
  }
  return Math.ceil(Math.max(end + spare / 2, upperEnd, lowerEnd) + 4);
}

// The outermost is the shortest, so that the labels of the others pass under it. Returns the lowest point.
function routeStubs(each) {
  const foot = each.y + each.height;
  const stubs = each.bottom.filter((flow) => flow.route === "stub").reverse();
  stubs.forEach((flow, level) => {
    const [x, tip] = [portX(each, each.bottom, flow), foot + CYCLE.stub * (level + 1)];
    flow.points = flow.from === each ? [[x, foot], [x, tip]] : [[x, tip], [x, foot]];
    flow.at = { x: x + flow.width / 2 + 6, y: tip - CYCLE.stub + 6, anchor: "start" };
  });
  return foot + CYCLE.stub * stubs.length;
}

function routeRow({ chain, flows }) {
  const axis = CYCLE.top + CYCLE.height / 2;
  for (const flow of flows.filter((each) => each.route === "straight")) {
    const [start, end] = [flow.from.x + flow.from.width, flow.to.x];
    flow.points = [[start, axis], [end, axis]];
    flow.at = { x: (start + end) / 2, y: axis - flow.width / 2 - 7 - flow.label.height, anchor: "middle" };
  }
  for (const each of chain) {
    for (const flow of each.top) {
      const [x, side] = [portX(each, each.top, flow), flow.to === each ? -1 : 1];
      flow.points = side < 0 ? [[x, 22], [x, each.y]] : [[x, each.y], [x, 22]];
      flow.at = { x: x + side * (flow.width / 2 + 6), y: 38, anchor: side < 0 ? "end" : "start" };
    }
  }
}

// Short lanes lie inside long ones. Returns the lowest point.
function routeLanes({ chain, flows }) {
  const foot = CYCLE.top + CYCLE.height;
  const taken = chain.map((each) => ({ left: each.x, right: each.x + each.width, bottom: routeStubs(each) }));
  const lanes = flows.filter((flow) => flow.route === "lane").map((flow) => {
    const ends = [flow.from, flow.to].map((end) => portX(end, end.bottom, flow));
    return { flow, ends, left: Math.min(...ends), right: Math.max(...ends) };
  });
  lanes.sort((a, b) => a.right - a.left - (b.right - b.left));
  for (const { flow, ends, left, right } of lanes) {
    const above = taken.filter((other) => other.left <= right && other.right >= left).map((other) => other.bottom);
    const y = Math.max(foot + 8, ...above) + CYCLE.labelLine + flow.width / 2;
    flow.points = [[ends[0], foot], [ends[0], y], [ends[1], y], [ends[1], foot]];
    taken.push({ left, right, bottom: y + flow.width / 2 });
  }
  return Math.max(...taken.map((other) => other.bottom));
}

function widestGap(places) {
  const sorted = [...places].sort((a, b) => a - b);
  return sorted.slice(1).map((right, at) => [sorted[at], right]).reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
}

// Its flows come down from the chain, and turn into its sides. Returns the lowest point.
function routeRemelting({ remelter, flows }, top, width) {
  const own = flows.filter((flow) => flow.route === "remelting").map((flow) => {
    const other = flow.inside.find((end) => end !== remelter);
    return { flow, x: portX(other, other.bottom, flow) };
  });
  const places = own.map(({ x }) => x);
  const isRoomy = places.length > 1 && widestGap(places).reduce((left, right) => right - left) > 3 * remelter.width;
  const middle = sum(widestGap(isRoomy ? places : [0, ...places, width])) / 2;
  const sides = [-1, 1].map((side) => own.filter(({ x }) => (x < middle ? -1 : 1) === side).sort((a, b) => side * (a.x - b.x)));
  const heights = sides.map((side) => sum(side.map(({ flow }) => flow.width + CYCLE.labelLine)) - CYCLE.labelLine);
  Object.assign(remelter, { x: middle - remelter.width / 2, y: top + CYCLE.labelLine, height: Math.max(34, ...heights.map((height) => height + 10)) });
  sides.forEach((side, at) => {
    let y = remelter.y + (remelter.height - heights[at]) / 2;
    for (const { flow, x } of side) {
      const points = [[x, CYCLE.top + CYCLE.height], [x, y + flow.width / 2], [remelter.x + at * remelter.width, y + flow.width / 2]];
      flow.points = flow.to === remelter ? points : points.reverse();
      y += flow.width + CYCLE.labelLine;
    }
  });
  return routeStubs(remelter);
}

// A lane's label stands above its longest stretch that nothing crosses.
function labelLanes(flows) {
  const lanes = flows.filter((flow) => ["lane", "remelting"].includes(flow.route));
  const stretches = (flow) => flow.points.slice(1).map((point, at) => [flow.points[at], point]);
  const uprights = lanes.flatMap(stretches).filter(([a, b]) => a[0] === b[0]);
  for (const flow of lanes) {
    const [[start, y], [end]] = stretches(flow).find(([a, b]) => a[1] === b[1]);
    const crossing = uprights.filter(([a, b]) => Math.max(a[1], b[1]) > y - flow.width / 2 - CYCLE.labelLine && (a[0] - start) * (a[0] - end) < 0);
    const gap = widestGap([start, end, ...crossing.map(([[x]]) => x)]);
    flow.at = { x: sum(gap) / 2, y: y - flow.width / 2 - 17, anchor: "middle" };
  }
}

// Gives the nodes their boxes, and the flows their `points` and the place `at` of their `label`.
function layOutCycle(graph, leastWidth) {
  orderPorts(graph);
  const tight = placeChain(graph, 0);
  const width = Math.max(placeChain(graph, Math.max(leastWidth - tight, 0) / graph.chain.length), leastWidth);
  routeRow(graph);
  const lanesEnd = routeLanes(graph);
  const height = graph.remelter ? routeRemelting(graph, lanesEnd, width) : lanesEnd;
  labelLanes(graph.flows);
  return { width, height };
}
