// A Sankey diagram in fixed columns. Nodes keep the query's order, so two years can be compared.

const SANKEY = { height: 650, top: 34, bottom: 36, gap: 17, thickness: 14 };
const BAND_OPACITY = 0.38;
// A source or a destination below this share of the diagram is listed under it instead.
const LEAST_DRAWN_SHARE = 0.001;

function sankeyGraph(rows) {
  const nodes = new Map();
  const nodeAt = (column, order, name, colour) => {
    const key = `${column} ${name || order}`;
    if (!nodes.has(key)) nodes.set(key, { column, order, name, colour, entering: 0, leaving: 0 });
    return nodes.get(key);
  };
  const links = rows.flatMap((row) => {
    const path = [nodeAt(row.source_column, row.source_order, row.source, row.source_colour)];
    for (let column = row.source_column + 1; column < row.target_column; column++) {
      path.push(nodeAt(column, row.lane_order, row.lane ?? "", row.lane ? row.target_colour : faded(row.colour, BAND_OPACITY)));
    }
    path.push(nodeAt(row.target_column, row.target_order, row.target, row.target_colour));
    return path.slice(1).map((target, step) => ({ row, source: path[step], target }));
  });
  for (const { row, source, target } of links) {
    source.leaving += row.value;
    target.entering += row.value;
  }
  // In this order, bands that meet at a node do not cross.
  links.sort((a, b) => a.source.order - b.source.order || a.target.order - b.target.order);
  for (const each of nodes.values()) each.value = Math.max(each.entering, each.leaving);
  return { nodes: [...nodes.values()], links };
}

function withoutSpecks({ nodes, links }, lastColumn) {
  const whole = sum(nodes.filter((each) => each.column === 0).map((each) => each.value));
  const specks = nodes.filter((each) => each.column % lastColumn === 0 && each.value < LEAST_DRAWN_SHARE * whole);
  const hidden = new Set(links.filter((link) => specks.includes(link.source) || specks.includes(link.target)).map((link) => link.row));
  const drawn = links.filter((link) => !hidden.has(link.row));
  return { nodes: distinct(drawn.flatMap((link) => [link.source, link.target])), links: drawn, specks };
}

// Plotly takes the centre of each node, and sizes all nodes by the fullest column.
// Returns the pixels that one unit of value takes.
function placeNodes(nodes, columnCount) {
  const gap = SANKEY.gap / (SANKEY.height - SANKEY.top - SANKEY.bottom);
  const columns = Array.from({ length: columnCount }, (_, column) =>
    nodes.filter((each) => each.column === column).sort((a, b) => a.order - b.order));
  const total = (column) => sum(column.map((each) => each.value));
  const perUnit = Math.min(...columns.map((column) => (1 - gap * (column.length - 1)) / total(column)));
  columns.forEach((column, position) => {
    const room = 1 - perUnit * total(column);
    const spacing = Math.min(room / Math.max(column.length - 1, 1), 3 * gap);
    let y = (room - spacing * (column.length - 1)) / 2;
    for (const each of column) {
      each.height = perUnit * each.value;
      // Plotly takes 0 for "not given".
      each.x = 0.008 + (0.984 * position) / (columnCount - 1);
      each.y = Math.max(y + each.height / 2, 1e-4);
      y += each.height + spacing;
    }
  });
  return perUnit * (SANKEY.height - SANKEY.top - SANKEY.bottom);
}

function returningArrow(nodes, name) {
  const [start, end] = nodes.filter((each) => each.name === name).sort((a, b) => b.column - a.column);
  if (!end) return { shapes: [], annotations: [] };
  const below = -0.04;
  const path = `M${start.x},${1 - start.y} H1.016 V${below} H-0.016 V${1 - end.y}`;
  const paper = { xref: "paper", yref: "paper" };
  return {
    shapes: [{ ...paper, type: "path", path, line: { color: SOFT, width: 1.1, dash: "4px,3px" }, layer: "below" }],
    annotations: [
      { ...paper, x: 0.002, y: 1 - end.y, ax: -19, ay: 0, text: "", arrowhead: 2, arrowwidth: 1.3, arrowcolor: SOFT },
      { ...paper, x: 0.5, y: below, yanchor: "middle", showarrow: false, bgcolor: "#fff", font: { size: 12, color: SOFT },
        text: "\u00a0What industries make is supplied again\u00a0" },
    ],
  };
}

function sankeyFigure(block, rows) {
  const unit = unitOf(block, rows);
  const last = block.headings.length - 1;
  const { nodes, links, specks } = withoutSpecks(sankeyGraph(rows), last);
  const pixelsPerUnit = placeNodes(nodes, last + 1);
  // Plotly outlines a band that is thinner than a pixel, which would give it more ink than is due.
  const opacity = (value) => BAND_OPACITY * (value * pixelsPerUnit < 1 ? (value * pixelsPerUnit) / 2 : 1);
  const scale = scaleFor(unit, nodes.map((each) => each.value));
  const amount = (value) => plain(withUnit(value, unit, scale));
  const trace = {
    type: "sankey",
    arrangement: "fixed",
    textfont: { size: 12.5, color: INK, shadow: "0 0 3px #fff, 0 0 3px #fff" },
    node: {
      pad: SANKEY.gap,
      thickness: SANKEY.thickness,
      line: { width: 0 },
      x: nodes.map((each) => each.x),
      y: nodes.map((each) => each.y),
      label: nodes.map((each) => each.name && `${plain(shortened(each.name, 34))}\u2002<b>${amount(each.value)}</b>`),
      color: nodes.map((each) => each.colour),
      customdata: nodes.map((each) => `${wrapped(each.name || "Passing through")}<br><b>${amount(each.value)}</b>`),
      hovertemplate: "%{customdata}<extra></extra>",
    },
    link: {
      sort: "input",
      source: links.map((link) => nodes.indexOf(link.source)),
      target: links.map((link) => nodes.indexOf(link.target)),
      value: links.map((link) => link.row.value),
      color: links.map((link) => faded(link.row.colour, opacity(link.row.value).toFixed(3))),
      customdata: links.map(({ row }) => `${plain(row.source)} → ${plain(row.target)}<br><b>${amount(row.value)}</b>`),
      hovertemplate: "%{customdata}<extra></extra>",
    },
  };
  const headings = block.headings.map((text, column) => ({
    text: `<b>${plain(text)}</b>`, xref: "paper", yref: "paper", showarrow: false,
    x: column / last, xanchor: column === last ? "right" : "left", xshift: column % last ? -8 : 0,
    y: 1, yanchor: "bottom", yshift: 10, font: { size: 13, color: SOFT },
  }));
  const arrow = returningArrow(nodes, block.returning);
  const listed = specks.map((each) => `${each.name.toLowerCase()} (${each.column ? "out" : "in"}) ${inScale(each.value, scale)}`);
  const layout = layoutOf(SANKEY.height, [], {
    margin: { l: 22, r: 22, t: SANKEY.top, b: SANKEY.bottom },
    annotations: [...headings, ...arrow.annotations],
    shapes: arrow.shapes,
  });
  return { data: [trace], layout, notes: [specks.length > 0 && `Too small to draw, in ${scale.name}: ${listed.join("; ")}.`] };
}
