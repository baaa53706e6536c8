// Numbers, units and text.

const MASS_UNITS = [["Gt", 1e9], ["Mt", 1e6], ["kt", 1e3], ["t", 1], ["kg", 1e-3], ["g", 1e-6]];
const TONNES_IN = { tonnes: 1, t: 1, kg: 1e-3, kt: 1e3, Mt: 1e6 };
const MULTIPLES = [["trillion", 1e12], ["billion", 1e9], ["million", 1e6]];
const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

const sum = (values) => values.reduce((total, value) => total + (value ?? 0), 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value ?? 0)), 0);
const distinct = (values) => [...new Set(values)];
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// One unit for a set of figures, in which the largest has two to four digits.
function scaleFor(unit, values) {
  const most = largest(values);
  if (unit === "share") return { name: "%", size: 0.01 };
  if (unit === "tonnes per person") {
    const { name, size } = scaleFor("tonnes", values);
    return { name: `${name} per person`, size };
  }
  if (Object.hasOwn(TONNES_IN, unit)) {
    const tonnes = most * TONNES_IN[unit];
    const [name, size] = most ? MASS_UNITS.find(([, t]) => tonnes >= 10 * t) ?? MASS_UNITS.at(-1) : ["t", 1];
    return { name, size: size / TONNES_IN[unit] };
  }
  const [word, size] = MULTIPLES.find(([, multiple]) => most >= multiple) ?? ["", 1];
  return { name: `${word} ${unit ?? ""}`.trim(), size };
}

// A figure that the data cannot give is a dash, and one that is small is never shown as 0.
function inScale(value, scale) {
  if (value == null) return "–";
  const scaled = value / scale.size;
  const size = Math.abs(scaled);
  if (size === 0) return "0";
  if (size < 0.01) return scaled > 0 ? "<0.01" : "≈0";
  const digits = size >= 100 ? 0 : size >= 1 ? 1 : 2;
  return scaled
    .toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits })
    .replace("-", "−");
}

// One unit that suits all but the largest few of the figures, so that a giant does not turn the rest into zeros.
function scaleDespite(giants, unit, values) {
  const sizes = values.filter(Boolean).map(Math.abs).sort((a, b) => b - a);
  return scaleFor(unit, [Math.max(sizes[giants] ?? sizes[0] ?? 0, (sizes[0] ?? 0) / 100)]);
}

function withUnit(value, unit, scale = scaleFor(unit, [value])) {
  if (value == null) return "–";
  if (unit === "share") return `${percent(value)}%`;
  return `${inScale(value, scale)}\u00a0${scale.name}`.trim();
}

function withRange(value, low, high, unit) {
  const scale = scaleFor(unit, [value]);
  const end = (amount) => (unit === "share" ? percent(amount) : inScale(amount, scale));
  return withUnit(value, unit, scale) + (low == null ? "" : ` (${end(low)} to ${end(high)})`);
}

function percent(share) {
  const size = Math.abs(share);
  if (size > 0 && size < 0.0005) return share > 0 ? "<0.1" : "≈0";
  const isCoarse = size === 0 || size >= 0.9995 || (size >= 0.0995 && size < 0.995);
  return (100 * share).toFixed(isCoarse ? 0 : 1).replace("-", "−");
}

function formatted(value, format) {
  if (value == null) return "–";
  if (format === "tonnes" || format === "share") return withUnit(value, format);
  if (format === "mass") return withUnit(value, "tonnes", scaleFor("tonnes", [10 * value]));
  if (format === "score") return value.toFixed(1).replace("-", "−");
  if (format === "count") return value.toLocaleString("en");
  if (format === "number") return THREE_DIGITS.format(value).replace("-", "−");
  return String(value);
}

// Fills `{name}` and `{name:format}`. `{Name}` starts with a capital. All tonnes take one unit: that
// of the largest, or the next below it if the smallest would otherwise lose its digits.
function filled(template, values) {
  const masses = [...template.matchAll(/\{(\w+):tonnes\}/g)].map(([, name]) => Math.abs(values[name] ?? 0)).filter(Boolean);
  const scale = scaleFor("tonnes", [Math.min(largest(masses), Math.max(1000 * Math.min(...masses), largest(masses) / 100))]);
  return template.replace(/\{(\w+)(?::(\w+))?\}/g, (whole, name, format) => {
    const key = name.toLowerCase();
    if (!Object.hasOwn(values, key)) return whole;
    const text = format === "tonnes" ? withUnit(values[key], format, scale) : formatted(values[key], format);
    return key === name ? text : capitalised(text);
  });
}

// Plotly reads some tags and links in labels, and labels come from users' files.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function shortened(text, length) {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\s,;:(]+\S{0,12}$/, "")}…`;
}

// Children that are strings become text, never markup.
function node(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}
