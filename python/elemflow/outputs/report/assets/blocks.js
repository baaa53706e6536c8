// One block on the page: its heading, its content, and the buttons that save it.

const FIGURES = { Bars: barsFigure, Lines: linesFigure, Scatter: scatterFigure, Sankey: sankeyFigure };
const PRINT_SCALE = 3;

function cardsOf(block, rows) {
  return node("div", { className: "cards" }, ...rows.map((row) => {
    const unit = row.unit ?? block.unit;
    const alike = rows.filter((other) => other.unit === row.unit).map((other) => other.value);
    const scale = scaleWithin(scaleFor(unit, alike), row.value, unit);
    const number = (value) => (unit === "share" ? percent(value) : inScale(value, scale));
    const value = row.value == null ? ["–"] : [number(row.value), node("small", {}, ` ${scale.name}`)];
    return node("div", { className: "card" },
      node("div", { className: "label" }, capitalised(String(row.label))),
      node("div", { className: "value" }, ...value),
      row.low != null && node("div", { className: "range" }, `${number(row.low)} to ${number(row.high)} (90%)`),
      row.note && node("div", { className: "note" }, row.note));
  }));
}

function textOf(block, rows, { words }) {
  return node("div", {}, ...rows.map((row) => node("p", {}, filled(block.template, { ...row, ...words }))));
}

const CONTENTS = { Cards: cardsOf, Table: tableOf, Text: textOf };

function csvOf(block, rows, warnings) {
  const names = Object.keys(rows[0]).filter((name) => !/(colour|_order|_column|^rows_in_all|^lane)$/.test(name));
  const hasUnit = block.kind !== "Table" && !names.includes("unit");
  // A spreadsheet would run text that starts like a formula.
  const field = (value) => (typeof value === "string" ? `"${value.replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"` : value ?? "");
  const line = (values, unit, warning) => [...values, ...(hasUnit ? [unit] : []), ...(warnings.length ? [warning] : [])].map(field).join(",");
  const lines = rows.map((row) => line(names.map((name) => row[name]), block.unit, warnings.join(" ")));
  return `\ufeff${[line(names, "unit", "warning"), ...lines].join("\r\n")}\r\n`;
}

// A saved figure leaves the page behind, so it takes its title and the first warning along.
function standalone(plot, title, { subject, warnings }) {
  const layout = structuredClone(plot.layout);
  const extra = warnings.length ? 74 : 58;
  const subtitle = [subject, ...warnings.slice(0, 1)].map(plain).join("<br>");
  const legendHeight = plot.querySelector(".legend")?.getBoundingClientRect().height ?? 0;
  layout.title = {
    text: `<b>${plain(title)}</b>`, font: { size: 14 }, subtitle: { text: subtitle, font: { size: 10, color: SOFT } },
    xref: "container", x: 0.01, yref: "container", y: 1, yanchor: "top", pad: { t: 20 },
  };
  layout.margin.t += extra + legendHeight;
  layout.height += extra;
  return { data: structuredClone(plot.data), layout };
}

function saveButtons(block, rows, plot, title, context) {
  const filename = `${title} ${context.codes}`.toLowerCase().replace(/[^a-z0-9]+/g, "_").replace(/^_|_$/g, "");
  const button = (label, onclick) => node("button", { onclick, title: `Save as ${label}` }, label);
  const image = (format, scale) => () => {
    const figure = standalone(plot, title, context);
    Plotly.downloadImage(figure, { format, scale, filename, width: Math.max(plot.clientWidth, 640), height: figure.layout.height });
  };
  const csv = () => {
    const href = URL.createObjectURL(new Blob([csvOf(block, rows, context.warnings)], { type: "text/csv" }));
    node("a", { href, download: `${filename}.csv` }).click();
  };
  return [...(plot ? [button("SVG", image("svg", 1)), button("PNG", image("png", PRINT_SCALE))] : []), button("CSV", csv)];
}

// Returns the block's element and a function that draws it once it is on the page, or null.
function blockOf(block, rows, context) {
  const figure = rows.length ? FIGURES[block.kind]?.(block, rows, context) : null;
  if (!rows.length || figure === null) return null;
  const plot = figure && node("div", { className: "plot", style: `height: ${figure.layout.height}px` });
  const title = filled(block.title, context.words);
  const buttons = plot || block.kind === "Table" ? saveButtons(block, rows, plot, title, context) : [];
  const inAll = sum([...new Map(rows.map((row) => [`${row.country} ${row.year} ${row.element}`, row.rows_in_all])).values()]);
  const cut = inAll > rows.length ? ` The ${rows.length} largest of ${inAll.toLocaleString("en")} are shown.` : "";
  const caption = filled(block.caption, context.words) + cut;
  const element = node("figure", { className: `block ${block.kind}${block.half_width ? " half" : ""}` },
    (title || buttons.length > 0) && node("div", { className: "heading" }, node("h3", {}, title), ...buttons),
    node("div", { className: "body" }, plot ?? CONTENTS[block.kind](block, rows, context)),
    caption && node("figcaption", {}, caption));
  const draw = plot && (() => Plotly.newPlot(plot, figure.data, figure.layout, { displayModeBar: false, responsive: true }));
  return { element, draw };
}
