// A table that sorts, and searches when it is long.

const FIRST_ROWS = 12;
const LONGEST_CELL = 170;
const LONGEST_FINDING = 600;

const isFigure = (column) => !["text", "code"].includes(column.format);

function tableCell(column, row, scale) {
  const value = row[column.name];
  const rangeOf = (name) => {
    const [low, high] = [row[`${name}_low`], row[`${name}_high`]];
    return low != null && high >= scale.size / 100 ? `${inScale(low, scale)} to ${inScale(high, scale)}` : "";
  };
  if (column.format === "interval") return node("td", { className: "figure" }, rangeOf(column.name.replace(/_low$/, "")));
  if (column.format === "tonnes") {
    const range = !column.hasIntervalColumn && rangeOf(column.name) && node("small", {}, rangeOf(column.name));
    return node("td", { className: "figure", title: withUnit(value, "tonnes") }, inScale(value, scale), range);
  }
  const text = formatted(value, column.format);
  const properties = { className: isFigure(column) ? "figure" : column.format };
  // A name may be cut short, but a finding ends with its remedy.
  const longest = ["detail", "example"].includes(column.name) ? LONGEST_FINDING : LONGEST_CELL;
  if (text.length > longest) properties.title = text;
  return node("td", properties, shortened(text, longest));
}

function compareBy(column, direction) {
  return (first, second) => {
    const [a, b] = [first[column.name], second[column.name]];
    if (a == null || b == null) return (a == null) - (b == null);
    return direction * (isFigure(column) ? a - b : String(a).localeCompare(String(b)));
  };
}

function tableOf(block, rows) {
  const columns = block.columns
    .filter((column) => rows.some((row) => row[column.name] != null))
    .map((column) => ({ ...column, hasIntervalColumn: block.columns.some((other) => other.name === `${column.name}_low`) }));
  const masses = columns.filter((column) => column.format === "tonnes");
  // The unit suits the third largest row, so that one giant does not turn the rest into zeros.
  const sizes = rows.map((row) => largest(masses.map((column) => row[column.name]))).filter(Boolean).sort((a, b) => b - a);
  const scale = scaleFor("tonnes", [Math.max(sizes[2] ?? sizes[0] ?? 0, (sizes[0] ?? 0) / 1000)]);
  const searched = (row) => columns.filter((column) => !isFigure(column)).map((column) => row[column.name] ?? "").join(" ").toLowerCase();
  const [body, count] = [node("tbody"), node("div", { className: "count" })];
  const search = node("input", { type: "search", placeholder: "Search by name or code", ariaLabel: "Search the table", oninput: show });
  let [ordered, showsAll] = [rows, rows.length <= FIRST_ROWS + 3];
  search.hidden = showsAll;

  function show() {
    // HS codes are often written 7403.11.
    const words = search.value.toLowerCase().replace(/(\d{4})\.(?=\d)/g, "$1").split(/\s+/);
    const found = ordered.filter((row) => words.every((word) => searched(row).includes(word)));
    const shown = showsAll ? found : found.slice(0, FIRST_ROWS);
    body.replaceChildren(...shown.map((row) => node("tr", {}, ...columns.map((column) => tableCell(column, row, scale)))));
    count.replaceChildren(found.length ? "" : "No row matches.");
    if (shown.length < found.length) {
      const onclick = () => { showsAll = true; show(); };
      count.append(node("button", { onclick }, `Show all ${found.length.toLocaleString("en")} rows`));
    }
  }

  const headers = columns.map((column) => {
    const header = node("th", { scope: "col", className: isFigure(column) ? "figure" : "" });
    const onclick = () => {
      const isAscending = header.ariaSort ? header.ariaSort === "descending" : !isFigure(column);
      for (const other of headers) other.removeAttribute("aria-sort");
      header.ariaSort = isAscending ? "ascending" : "descending";
      ordered = [...rows].sort(compareBy(column, isAscending ? 1 : -1));
      show();
    };
    header.append(node("button", { onclick }, column.format === "tonnes" ? `${column.label} (${scale.name})` : column.label));
    return header;
  });
  show();
  const table = node("table", {}, node("thead", {}, node("tr", {}, ...headers)), body);
  return node("div", {}, search, node("div", { className: "scroll" }, table), count);
}
