// A table that sorts, and searches when it is long.

const FIRST_ROWS = 12;
const LONGEST_CELL = 170;

const isFigure = (column) => !["text", "code", "finding"].includes(column.format);

function tableCell(block, column, row, scale) {
  const value = row[column.name];
  const rangeOf = (name) => {
    const [low, high] = [row[`${name}_low`], row[`${name}_high`]];
    return low != null && high >= scale.size / 100 ? `${inScale(low, scale)} to ${inScale(high, scale)}` : "";
  };
  if (column.format === "interval") return node("td", { className: "figure" }, rangeOf(column.name.replace(/_low$/, "")));
  if (column.format === "tonnes" && block.has_unit_per_row) {
    const own = scaleDespite(1, block.unit, massesIn(row, block.columns));
    return node("td", { className: "figure" }, withUnit(value, block.unit, own));
  }
  if (column.format === "tonnes") {
    const range = !column.hasIntervalColumn && rangeOf(column.name) && node("small", {}, rangeOf(column.name));
    return node("td", { className: "figure", title: withUnit(value, block.unit) }, inScale(value, scale), range);
  }
  const text = formatted(value, column.format);
  const properties = { className: isFigure(column) ? "figure" : column.format };
  if (column.format === "finding" || text.length <= LONGEST_CELL) return node("td", properties, text);
  return node("td", { ...properties, title: text }, shortened(text, LONGEST_CELL));
}

function compareBy(column, direction) {
  return ({ row: first }, { row: second }) => {
    const [a, b] = [first[column.name], second[column.name]];
    if (a == null || b == null) return (a == null) - (b == null);
    return direction * (isFigure(column) ? a - b : String(a).localeCompare(String(b)));
  };
}

const massesIn = (row, columns) => columns.filter((column) => column.format === "tonnes").map((column) => row[column.name]);

// Returns the element, and a function that gives the rows as they are searched and sorted.
function tableOf(block, rows) {
  const columns = block.columns
    .filter((column) => rows.some((row) => row[column.name] != null))
    .map((column) => ({ ...column, hasIntervalColumn: block.columns.some((other) => other.name === `${column.name}_low`) }));
  const scale = scaleDespite(2, block.unit, rows.map((row) => largest(massesIn(row, columns))));
  const textOf = (row) => folded(columns.filter((column) => !isFigure(column)).map((column) => row[column.name] ?? "").join(" "));
  const entries = rows.map((row) => ({ row, code: row.hs_code, text: textOf(row) }));
  const isLong = rows.length > 1.5 * FIRST_ROWS;
  const [body, count] = [node("tbody"), node("span", { role: "status" })];
  const search = node("input", { type: "search", placeholder: "Search by name or code", ariaLabel: "Search the table", oninput: show, hidden: !isLong });
  const more = node("button", { onclick: () => { showsAll = !showsAll; show(); more.scrollIntoView({ block: "nearest" }); } });
  let [ordered, found, showsAll] = [entries, rows, !isLong];

  function show() {
    found = searched(ordered, search.value).map((entry) => entry.row);
    const shown = showsAll ? found : found.slice(0, FIRST_ROWS);
    const counted = (some) => formatted(some.length, "count");
    body.replaceChildren(...shown.map((row) => node("tr", {}, ...columns.map((column) => tableCell(block, column, row, scale)))));
    const query = search.value.trim();
    count.textContent = query
      ? `${counted(shown)} of the ${counted(found)} rows that match “${query}”, among ${counted(rows)}.`
      : `${counted(shown)} of ${counted(rows)} rows.`;
    if (!found.length) count.textContent = `No row matches “${query}”.`;
    more.textContent = showsAll ? `Show the first ${FIRST_ROWS}` : `Show all ${counted(found)} rows`;
    more.hidden = found.length <= FIRST_ROWS;
    frame.classList.toggle("long", isLong && showsAll);
  }

  const headers = columns.map((column) => {
    const header = node("th", { scope: "col", className: isFigure(column) ? "figure" : "" });
    const onclick = () => {
      const isAscending = header.ariaSort ? header.ariaSort === "descending" : !isFigure(column);
      for (const other of headers) other.removeAttribute("aria-sort");
      header.ariaSort = isAscending ? "ascending" : "descending";
      ordered = [...entries].sort(compareBy(column, isAscending ? 1 : -1));
      show();
    };
    header.append(node("button", { onclick }, column.format === "tonnes" && !block.has_unit_per_row ? `${column.label} (${scale.name})` : column.label));
    return header;
  });
  const [hint, frame] = scrolling(node("table", {}, node("thead", {}, node("tr", {}, ...headers)), body));
  show();
  const element = node("div", {}, search, hint, frame, isLong && node("div", { className: "count" }, count, " ", more));
  return { element, shownRows: () => found };
}

// A frame for what may be wider than the screen, and a line above it that says what is out of sight.
function scrolling(wide) {
  const [hint, frame] = [node("div", { className: "hint", hidden: true }), node("div", { className: "scroll" }, wide)];
  const update = () => {
    const { left, right } = frame.getBoundingClientRect();
    const isOutside = (box) => box.right > right + 4 || box.left < left - 4;
    const columns = [...wide.querySelectorAll("th")].filter((header) => isOutside(header.getBoundingClientRect()));
    hint.hidden = frame.scrollWidth <= frame.clientWidth + 4;
    hint.textContent = `↔ Scroll sideways for ${columns.map((header) => header.textContent).join(", ") || "the rest"}`;
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(update));
  [frame, wide].forEach((watched) => observer.observe(watched));
  frame.onscroll = update;
  return [hint, frame];
}
