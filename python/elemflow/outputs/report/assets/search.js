// Finds rows by HS code, however it is written, and by the words that people use for goods.

const SPELLINGS = [["aluminum", "aluminium"], ["sulf", "sulph"], ["fiber", "fibre"], ["jewelry", "jewellery"], ["mold", "mould"], ["tire", "tyre"], ["ized", "ised"]];
// Everyday words that the names of these HS headings lack.
const EVERYDAY_WORDS = {
  aircon: "8415", battery: "8506 8507", bike: "8711 8712", brass: "740321 740721 740821 740921 740929 741121", bus: "8702",
  cable: "8544 7312 7413 7614", can: "731021 761290", car: "8703", cellphone: "851712 851713", chip: "8542",
  computer: "8471", ev: "870380", fridge: "8418", harness: "854430", laptop: "847130", lorry: "8704",
  motorbike: "8711", pcb: "8534", phone: "8517", plane: "8802", rebar: "721310 721420", ship: "8901 8902 8904 8905 8906",
  smartphone: "851712 851713", solar: "854140 854142 854143", television: "852872", truck: "8704", tv: "852872", van: "870421 870431", wire: "8544",
};

function folded(text) {
  const bare = String(text).normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return SPELLINGS.reduce((spelt, [american, british]) => spelt.replaceAll(american, british), bare);
}

// "HS 74.03", "7403 11 00" and "hs7403" are each one code.
function searchWords(query) {
  const text = folded(query).replace(/\b(hs|cn|hts)(\s*codes?)?[\s:.-]*(?=\d|$)/g, "").replace(/\b\d{2,}(?:[. -]\d{1,2}\b)+/g, (code) => code.replace(/\D/g, ""));
  return text.split(/[\s,;]+/).filter(Boolean);
}

// `entries` are { row, code, text }, with the text folded.
function searched(entries, query) {
  return searchWords(query).reduce((found, word) => {
    const hasCode = (prefix) => ({ code }) => code && (code.startsWith(prefix) || prefix.startsWith(code));
    // A number is looked for in names only where it is no code.
    if (/^\d+$/.test(word) && entries.some(hasCode(word))) return found.filter(hasCode(word));
    const forms = [word, word.replace(/ies$/, "y"), word.replace(/(?<=..)s$/, ""), word.replace(/(?<=...)es$/, "")];
    const headings = forms.flatMap((form) => (Object.hasOwn(EVERYDAY_WORDS, form) ? EVERYDAY_WORDS[form].split(" ") : []));
    // "Car" is no part of "carbon", nor "can" of "vulcanised".
    const isNamed = (text) => (headings.length ? text.split(/\W+/).some((part) => forms.includes(part.replace(/ies$/, "y").replace(/s$/, ""))) : forms.some((form) => text.includes(form)));
    return found.filter((entry) => isNamed(entry.text) || headings.some((heading) => hasCode(heading)(entry)));
  }, entries);
}
