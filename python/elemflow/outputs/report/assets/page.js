// The choosers and the sections. The choice is kept in the address, so that it can be linked to.

const CHOOSERS = ["country", "year", "element"];
const byId = (id) => document.getElementById(id);

function nameOf(content, chooser, value) {
  return content.names[chooser]?.[value] ?? String(value);
}

// Settles each chooser in turn, keeping the wanted value wherever it has rows.
function choose(content, blocks, choosers, before, onChange) {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const choice = { ...before };
  const controls = choosers.flatMap((name) => {
    const options = optionsOf(blocks, name, choice);
    if (!options.length) return [];
    const label = (value) => capitalised(nameOf(content, name, value));
    if (name === "year") options.sort((a, b) => b - a);
    else if (CHOOSERS.includes(name)) options.sort((a, b) => label(a).localeCompare(label(b)));
    const offered = (value) => options.find((option) => String(option) === String(value));
    choice[name] = offered(wanted.get(name)) ?? offered(content.opening[name]) ?? options[0];
    const select = node("select", { name }, ...options.map((value) => node("option", { value, selected: value === choice[name] }, label(value))));
    select.onchange = () => onChange({ ...choice, [name]: select.value }, name);
    return [node("label", {}, capitalised(name.replaceAll("_", " ")), select)];
  });
  return { choice, controls };
}

function contextOf(content, choice) {
  const words = Object.fromEntries(Object.entries(choice).map(([name, value]) => [name, nameOf(content, name, value)]));
  if (words.element && words.element !== choice.element) words.element = words.element.toLowerCase();
  const { palette, coloursByName, warnings } = content;
  return { words, codes: Object.values(choice).join(" "), palette, coloursByName: new Map(coloursByName), warnings };
}

// Names the choices that these blocks depend on: "Copper, Denmark, 2018".
function subjectOf(blocks, { words }) {
  const names = distinct(["element", ...Object.keys(words)]).filter((name) => words[name] && blocks.some((block) => block.data[name]));
  return capitalised(names.map((name) => words[name]).join(", "));
}

function absenceOf(content, section, choice, onChange) {
  const note = node("p", { className: "absent" }, "The result has none for this choice.");
  const years = optionsOf(section.blocks, "year", { country: choice.country, element: choice.element });
  if (years.length) {
    const year = years.reduce((a, b) => (Math.abs(b - choice.year) < Math.abs(a - choice.year) ? b : a));
    note.append(" ", node("button", { onclick: () => onChange({ ...choice, year }) }, `Go to ${year}`));
  }
  return note;
}

// A half-width block without a neighbour takes the whole row.
function pairHalves(elements) {
  let waiting = null;
  for (const element of [...elements, null]) {
    const isHalf = element?.classList.contains("half");
    if (waiting && !isHalf) waiting.classList.remove("half");
    waiting = isHalf && !waiting ? element : null;
  }
}

function sectionOf(content, section, pageChoice, onChange) {
  const { choice, controls } = choose(content, section.blocks, section.choosers, pageChoice, onChange);
  const context = contextOf(content, choice);
  const blocks = section.blocks
    .map((block) => blockOf(block, rowsOf(block, choice), { ...context, subject: subjectOf([block], context) }))
    .filter(Boolean);
  const elements = blocks.map((block) => block.element);
  pairHalves(elements);
  const parts = blocks.length ? [
    section.intro && node("p", { className: "intro" }, filled(section.intro, context.words)),
    controls.length > 0 && node("div", { className: "choosers" }, ...controls),
    node("div", { className: "blocks" }, ...elements),
  ] : [absenceOf(content, section, pageChoice, onChange)];
  return { title: section.title, blocks, element: node("section", {}, node("h2", {}, section.title), ...parts) };
}

// One figure at a time, so that the page answers at once, and stops for a newer choice.
async function drawNearestFirst(blocks) {
  const distance = ({ element }) => Math.abs(element.getBoundingClientRect().top);
  for (const block of blocks.filter((each) => each.draw).sort((a, b) => distance(a) - distance(b))) {
    if (!block.element.isConnected) return;
    await block.draw();
    await new Promise((resolve) => setTimeout(resolve));
  }
}

async function show(content, focused) {
  const onChange = (choice, name) => {
    const wanted = new URLSearchParams(location.hash.slice(1));
    for (const [key, value] of Object.entries(choice)) wanted.set(key, value);
    history.replaceState(null, "", `#${wanted}`);
    show(content, name);
  };
  document.body.ariaBusy = "true";
  const blocks = content.sections.flatMap((section) => section.blocks);
  const { choice, controls } = choose(content, blocks, CHOOSERS, {}, onChange);
  const sections = content.sections.map((section) => sectionOf(content, section, choice, onChange));
  const title = subjectOf(blocks, contextOf(content, choice)) || (sections.length ? "elemflow report" : "This result holds nothing to show");
  document.title = byId("title").textContent = title;
  const scrolled = scrollY;
  document.querySelectorAll(".js-plotly-plot").forEach((plot) => Plotly.purge(plot));
  byId("choosers").replaceChildren(...controls);
  byId("sections").replaceChildren(...sections.map((section) => section.element));
  byId("contents").replaceChildren(...sections.slice(1).map(({ title: text, element }) =>
    node("button", { onclick: () => element.scrollIntoView() }, text)));
  scrollTo(0, scrolled);
  document.getElementsByName(focused)[0]?.focus({ preventScroll: true });
  await drawNearestFirst(sections.flatMap((section) => section.blocks));
  if (sections.every((section) => section.element.isConnected)) document.body.ariaBusy = "false";
}

function showNotes({ warnings, settings, leftOut }) {
  byId("warnings").append(...warnings.map((text) => node("li", {}, text)));
  byId("warnings").hidden = !warnings.length;
  byId("about").append(
    node("p", {}, `Built with ${settings.map(([key, value]) => `${key.replaceAll("_", " ")}: ${value}`).join("; ")}.`),
    ...distinct(leftOut).map((text) => node("p", { className: "left-out" }, `Left out, as this version cannot read it from the result file. ${text}`)));
}

async function start() {
  const content = await unpackContent();
  showNotes(content);
  addEventListener("hashchange", () => show(content));
  await show(content);
}

start().catch((error) => {
  byId("title").textContent = `This browser cannot open the report (${error.message}). Try a current one.`;
  throw error;
});
