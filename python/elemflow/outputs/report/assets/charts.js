// Plotly figures. Each function takes a block, its rows, the page's context and a width.

// Plotly takes a second to start, so the page and its life cycle are shown first.
function plotly() {
  if (!window.Plotly) document.head.append(node("script", { textContent: document.getElementById("plotly").textContent }));
  return window.Plotly;
}

const unitOf = (block, rows) => rows[0].unit ?? block.unit;

function layoutOf(height, series, more) {
  return {
    height,
    font: { family: FONT, size: 12.5, color: INK },
    margin: { l: 8, r: 44, t: 8, b: 44 },
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    hoverlabel: { bgcolor: "#fff", bordercolor: SOFT, font: { color: INK }, align: "left" },
    dragmode: false,
    showlegend: series.some((each) => each.name),
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    ...more,
  };
}

// A guess: Plotly wraps the legend, and takes what it needs from the plot.
function legendHeight(series, width) {
  const longest = Math.max(...series.map((each) => each.name.length));
  const perRow = Math.max(Math.floor((width - 110) / (45 + 6.5 * longest)), 1);
  return longest ? 10 + 19 * Math.ceil(series.length / perRow) : 0;
}

function valueAxis(title) {
  return {
    title: { text: plain(title), standoff: 8, font: { size: 12.5, color: SOFT } },
    gridcolor: GRID, zerolinecolor: SOFT, ticklabelstandoff: 4, automargin: true, rangemode: "tozero", tickformat: ",~g",
  };
}

// A series keeps its colour from one choice to the next where the palette is large enough.
function seriesOf(block, rows, { palette, coloursByName }) {
  const names = distinct(rows.map((row) => row.series ?? null));
  const inFile = block.data.series?.distinct ?? [];
  const known = [...coloursByName.keys()];
  const isKnown = names.every((name) => known.includes(name));
  if (isKnown) names.sort((a, b) => known.indexOf(a) - known.indexOf(b));
  const order = inFile.length && inFile.length <= palette.length ? inFile : names;
  return names.map((name) => {
    const own = rows.filter((row) => (row.series ?? null) === name);
    const position = Math.max(order.indexOf(name), 0);
    return {
      name: name == null ? "" : plain(capitalised(String(name))),
      rows: own,
      colour: own[0].colour ?? (isKnown ? coloursByName.get(name) : palette[position % palette.length]),
      isRepeat: position >= palette.length,
    };
  });
}

function hoverText(heading, series, row, unit) {
  const name = series.name ? `${series.name}: ` : "";
  return `${wrapped(heading)}<br>${name}<b>${plain(withRange(row.value, row.low, row.high, unit))}</b>`;
}

function wrapped(text, length = 60) {
  const lines = String(text).match(new RegExp(`\\S.{0,${length - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.map(plain).join("<br>");
}

function barsFigure(block, rows, context, width) {
  const unit = unitOf(block, rows);
  const labels = distinct(rows.map((row) => String(row.label)));
  const totals = labels.map((label) => sum(rows.filter((row) => String(row.label) === label).map((row) => row.value)));
  const scale = scaleFor(unit, block.stacked ? totals : rows.map((row) => row.value));
  const series = seriesOf(block, rows, context);
  const isGrouped = !block.stacked && series.length > 1;
  const hasRanges = rows.some((row) => row.low != null);
  const showsValues = (isGrouped || labels.length === rows.length) && !hasRanges;
  const data = series.map((each) => ({
    type: "bar",
    orientation: "h",
    name: each.name,
    y: each.rows.map((row) => labels.indexOf(String(row.label))),
    x: each.rows.map((row) => (row.value == null ? null : row.value / scale.size)),
    width: isGrouped ? undefined : 0.68,
    marker: {
      color: each.rows.map((row) => row.colour ?? each.colour),
      line: { color: "#fff", width: 0.6 },
      pattern: { shape: each.isRepeat ? "/" : "" },
    },
    error_x: hasRanges ? {
      array: each.rows.map((row) => ((row.high ?? row.value) - row.value) / scale.size),
      arrayminus: each.rows.map((row) => (row.value - (row.low ?? row.value)) / scale.size),
      color: INK, thickness: 1, width: 3,
    } : { visible: false },
    text: showsValues ? each.rows.map((row) => plain(unit === "share" ? withUnit(row.value, unit) : inScale(row.value, scale))) : [],
    textposition: "outside",
    textfont: { size: 11.5, color: SOFT },
    constraintext: "none",
    cliponaxis: false,
    hovertext: each.rows.map((row) => hoverText(row.label, each, row, unit)),
    hoverinfo: "text",
  }));
  const lineLength = Math.min(Math.round(width / 13), 70);
  const isRoomy = labels.length < 5 || labels.some((label) => label.length > lineLength);
  const pitch = Math.max(isGrouped ? 10 + 14 * series.length : 0, isRoomy ? 38 : 27);
  // A negative bar's figure stands to its left, where it would run into the labels.
  const ends = [Math.min(0, ...rows.map((row) => row.value)), Math.max(0, ...rows.map((row) => row.value))].map((end) => end / scale.size);
  const margin = (width < 700 ? 0.35 : 0.1) * (ends[1] - ends[0]);
  const roomOnTheLeft = showsValues && ends[0] < 0 ? { range: [ends[0] - margin, ends[1] + margin] } : {};
  const layout = layoutOf(60 + legendHeight(series, width) + pitch * labels.length, series, {
    barmode: block.stacked ? "relative" : "group",
    xaxis: { ...valueAxis(scale.name), ...roomOnTheLeft },
    yaxis: {
      range: [labels.length - 0.5, -0.5],
      tickvals: labels.map((_, position) => position),
      ticktext: labels.map((label) => wrapped(shortened(capitalised(label), 2 * lineLength - 12), lineLength)),
      ticklabelstandoff: 6, automargin: true, showgrid: false, zeroline: false,
    },
  });
  return { data, layout };
}

// Shades the years before and after the data, and says what they are.
function assumedYears({ data_from: first, data_to: last }, places) {
  const spans = [["Reconstructed", Math.min(...places), first], ["Assumed", last, Math.max(...places)]].filter(([, from, to]) => first != null && from < to);
  const years = first === last ? first : `${first} to ${last}`;
  return {
    shapes: spans.map(([, x0, x1]) => ({ type: "rect", x0, x1, yref: "paper", y0: 0, y1: 1, fillcolor: "rgba(86,98,110,0.07)", line: { width: 0 }, layer: "below" }))
      .concat(distinct(spans.length ? [first, last] : []).map((x) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: INK, width: 1, dash: "3px,3px" } }))),
    annotations: spans.map(([text, , to]) => ({
      text: to === first ? `← ${text}` : `${text} →`, x: to === first ? first : last, xanchor: to === first ? "right" : "left",
      yref: "paper", y: 1, yanchor: "top", showarrow: false, font: { size: 11.5, color: SOFT },
    })),
    notes: spans.length ? [`The data is of ${years}; the shaded years rest on assumptions.`] : [],
  };
}

function linesFigure(block, rows, context, width) {
  const places = distinct(rows.map((row) => row.x));
  if (places.length < 2) return null;
  const unit = unitOf(block, rows);
  const scale = scaleFor(unit, rows.map((row) => row.value));
  const series = seriesOf(block, rows, context);
  // Where lines coincide, the first series lies on top.
  const data = (block.stacked ? series : [...series].reverse()).flatMap((each) => {
    const points = [...each.rows].sort((a, b) => a.x - b.x);
    const trace = (column, more) => ({
      type: "scatter",
      mode: "lines",
      legendgroup: each.name,
      legendrank: series.indexOf(each),
      x: points.map((row) => row.x),
      y: points.map((row) => (row[column] == null ? null : row[column] / scale.size)),
      ...more,
    });
    const edge = { line: { width: 0 }, showlegend: false, hoverinfo: "skip" };
    const band = block.stacked || points.every((row) => row.low == null) ? [] : [
      trace("low", edge),
      trace("high", { ...edge, fill: "tonexty", fillcolor: faded(each.colour, 0.16) }),
    ];
    const look = block.stacked
      ? { stackgroup: "all", fillcolor: faded(each.colour, each.isRepeat ? 0.4 : 0.85), line: { color: "#fff", width: 0.6 } }
      : { mode: points.length > 15 || rows[0].data_to ? "lines" : "lines+markers", line: { color: each.colour, width: 2.2, dash: each.isRepeat ? "dot" : "solid" } };
    const hovertext = points.map((row) => hoverText(row.x, each, row, unit));
    return [...band, trace("value", { ...look, name: each.name, hovertext, hoverinfo: "text" })];
  });
  const xaxis = { showgrid: false, ticks: "outside", tickcolor: SOFT, tickformat: "d", automargin: true };
  if (Math.max(...places) - Math.min(...places) < 8) xaxis.tickvals = places;
  const { notes, ...shading } = assumedYears(rows[0], places);
  return { data, notes, layout: layoutOf(290 + legendHeight(series, width), series, { xaxis, yaxis: valueAxis(scale.name), ...shading }) };
}

function scatterFigure(block, rows, context) {
  const unit = unitOf(block, rows);
  const amounts = rows.flatMap((row) => [row.x, row.y]).filter((amount) => amount > 0);
  if (!amounts.length) return null;
  const scale = scaleFor(unit, amounts);
  const most = Math.log10(largest(amounts) / scale.size) + 0.2;
  const least = Math.max(Math.log10(Math.min(...amounts) / scale.size), most - 6) - 0.2;
  // Zero has no place on a log axis, so what is too small sits on the edge.
  const placed = (amount) => Math.max((amount ?? 0) / scale.size, 10 ** least);
  const series = seriesOf(block, rows, context);
  const ends = [10 ** least, 10 ** most];
  const diagonal = { type: "scatter", mode: "lines", x: ends, y: ends, line: { color: SOFT, width: 1 }, showlegend: false, hoverinfo: "skip" };
  const data = series.map((each, position) => ({
    type: "scatter",
    mode: "markers",
    name: each.name,
    x: each.rows.map((row) => placed(row.x)),
    y: each.rows.map((row) => placed(row.y)),
    cliponaxis: false,
    marker: { color: faded(each.colour, 0.7), size: 7, symbol: ["circle", "diamond", "square", "triangle-up"][position % 4] },
    hovertext: each.rows.map((row) =>
      `${wrapped(row.label)}<br>${plain(`${block.x_title}: ${withUnit(row.x, unit)}`)}<br>${plain(`${block.y_title}: ${withUnit(row.y, unit)}`)}`),
    hoverinfo: "text",
  }));
  const axis = (title) => ({ ...valueAxis(`${title} (${scale.name})`), type: "log", range: [least, most], dtick: 1, tickformat: ",~r" });
  return { data: [diagonal, ...data], layout: layoutOf(360, series, { xaxis: axis(block.x_title), yaxis: axis(block.y_title) }) };
}
