const byId = (id) => document.getElementById(id);
const PAUSE = 350; // Milliseconds after the last key.
const SAMPLE = `Das Druckerwartung dauert lange. Der Techniker sagt dass er morgen mit die Bahn kommt.

Wir haben vieleicht ein kleine Problem. Aber der alte Drucker funktioniert noch.`;

// Strings become text nodes, so nothing that a user or the server says is ever read as HTML.
function make(name, properties, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

const counted = (number, thing) => `${number} ${thing}${number === 1 ? "" : "s"}`;

// Asks the server. A newer question to the same path drops the older one, which then gives null.
const underWay = {};
async function ask(path, fields, fail) {
  underWay[path]?.abort();
  const { signal } = (underWay[path] = new AbortController());
  try {
    const reply = await fetch(path, { method: "POST", body: new URLSearchParams(fields), signal });
    if (reply.ok) return await reply.json();
    fail(await reply.text());
  } catch {
    if (!signal.aborted) fail("The server does not answer. Is “unigram serve” still running?");
  }
  return null;
}

function afterAPause(action) {
  let timer;
  return (pause = PAUSE) => {
    clearTimeout(timer);
    timer = setTimeout(action, pause);
  };
}

// A change made in this way can be undone with Ctrl+Z.
function replace(area, start, end, text) {
  area.focus();
  area.setSelectionRange(start, end);
  if (!document.execCommand(text ? "insertText" : "delete", false, text)) {
    area.setRangeText(text, start, end, "end");
    area.dispatchEvent(new Event("input"));
  }
}

function treeFrame(html) {
  return make("iframe", { title: "Trees", sandbox: "allow-scripts", srcdoc: html });
}

// The tabs.

const tabs = [...document.querySelectorAll("[role=tab]")];
const panelOf = (tab) => byId(tab.getAttribute("aria-controls"));

function openTab(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = tab === chosen;
    tab.tabIndex = tab === chosen ? 0 : -1;
    panelOf(tab).hidden = tab !== chosen;
  }
  history.replaceState(null, "", chosen === tabs[0] ? location.pathname : "#grammars");
  if (chosen === tabs[1] && !byId("summary").textContent) startPlayground();
}

tabs.forEach((tab, number) => {
  tab.onclick = () => openTab(tab);
  tab.onkeydown = ({ key }) => {
    const next = tabs[{ ArrowLeft: 1 - number, ArrowRight: 1 - number, Home: 0, End: 1 }[key]];
    next?.focus();
    next?.click();
  };
});

// Checking. A finding is an error, or a sentence that the checker could not decide.

const text = byId("text");
let sentences = [], findings = [], chosen = null, known = "";
const holds = ([start, end], offset) => start <= offset && offset <= end;
const written = (span) => known.slice(...span);

function say(message, className = "") {
  Object.assign(byId("status"), { textContent: message, className: `bar ${className}` });
}

async function check() {
  const answer = await ask("page/check", { text: known }, (message) => say(message, "bad"));
  if (!answer) return;
  sentences = answer;
  showFindings();
  const errors = findings.filter((each) => each.replacements).length;
  const doubts = findings.length - errors;
  const parts = [`${errors ? counted(errors, "error") : "No errors found"} in ${counted(answer.length, "sentence")}`];
  if (doubts) parts.push(`${doubts} undecided`);
  say(answer.length ? parts.join("; ") : "", findings.length ? "" : "good");
}
const checkSoon = afterAPause(check);

// Until the answer comes, the sentences that the edit has not touched keep their marks.
text.oninput = () => {
  const now = text.value, shift = now.length - known.length;
  const shorter = Math.min(now.length, known.length);
  let head = 0, tail = 0;
  while (head < shorter && now[head] === known[head]) head++;
  while (tail < shorter - head && now.at(-1 - tail) === known.at(-1 - tail)) tail++;
  sentences = sentences.filter(({ span }) => span[1] <= head || span[0] >= known.length - tail);
  for (const { span, errors } of sentences.filter(({ span }) => span[1] > head)) {
    for (const each of [span, ...errors.flatMap((error) => [error.span, error.conflict ?? []])]) {
      each.forEach((offset, side) => (each[side] = offset + shift));
    }
  }
  known = now;
  underWay["page/check"]?.abort();
  showFindings();
  say("Checking…");
  checkSoon();
};

function showFindings() {
  findings = sentences.flatMap((sentence) => {
    const { span, verdict, notes, errors } = sentence;
    if (errors.length || verdict === "ok") return errors.map((error) => ({ ...error, sentence }));
    const message = notes.join("; ") || "the grammar has no likely analysis, and is sure of no error";
    return { span, kind: verdict, message, sentence };
  });
  const hadFocus = byId("errors").contains(document.activeElement);
  byId("errors").replaceChildren(...findings.map(card));
  byId("show-tree").disabled = !sentences.length;
  byId("sample").hidden = known !== "";
  if (hadFocus) goToFinding();
  else choose(findingAtCaret());
}

function goToFinding() {
  choose(findings.find(({ span }) => span[1] >= text.selectionStart) ?? findings[0], true);
  (chosen?.body.querySelector("button") ?? text).focus();
}

function card(finding) {
  const { span, kind, message, replacements = [], rule, sentence } = finding;
  const words = make("span", { lang: "de", className: finding.replacements ? "bad" : "" }, written(span));
  const best = replacements.length ? [" → ", make("b", { lang: "de", className: "good" }, replacements[0] || "∅")] : [];
  finding.head = make("button", {}, make("span", {}, words, ...best), make("span", { className: "muted" }, kind));
  finding.head.onclick = () => choose(finding === chosen ? null : finding, true);
  const fixes = replacements.map((replacement, number) => {
    const onclick = () => (replace(text, ...span, replacement), checkSoon(0));
    return make("button", { className: number ? "" : "primary", onclick }, replacement || "Remove");
  });
  const tree = make("button", { onclick: () => showTree(sentence) }, fixes.length ? "Show the tree" : "Why?");
  finding.body = make("div", {}, make("p", {}, message), make("p", {}, ...fixes, tree));
  if (rule) finding.body.append(make("p", { className: "muted" }, `Rule: ${rule}`));
  return make("li", {}, finding.head, finding.body);
}

const findingAtCaret = () => findings.find(({ span }) => holds(span, text.selectionStart));

function choose(finding, scrollsText = false) {
  chosen = finding;
  for (const each of findings) {
    each.head.ariaExpanded = each === chosen;
    each.body.hidden = each !== chosen;
  }
  drawMarks();
  if (chosen) reveal(byId("errors"), chosen.head.parentElement);
  const mark = scrollsText && byId("marks").querySelector(".chosen");
  if (mark) text.scrollTop = reveal(byId("marks"), mark);
}

// Scrolls only this box, where scrollIntoView would move the whole page under a typist.
function reveal(box, element) {
  const outer = box.getBoundingClientRect(), inner = element.getBoundingClientRect();
  box.scrollTop += Math.min(inner.top - outer.top, Math.max(0, inner.bottom - outer.bottom));
  return box.scrollTop;
}

function drawMarks() {
  const marks = findings.map((each) => [each.span, each.replacements ? "error" : "doubt"]);
  if (chosen?.conflict) marks.push([chosen.conflict, "conflict"]);
  if (chosen) marks.push([chosen.span, "chosen"]);
  const cuts = [...new Set([0, known.length, ...marks.flatMap(([span]) => span)])].sort((a, b) => a - b);
  const pieces = cuts.slice(1).map((end, number) => {
    const start = cuts[number];
    const names = marks.filter(([span]) => span[0] <= start && end <= span[1]).map(([, name]) => name);
    return make("span", { className: names.join(" ") }, known.slice(start, end));
  });
  byId("marks").replaceChildren(...pieces, "\n");
  byId("marks").scrollTop = text.scrollTop;
}

async function showTree({ span, errors, corrected }) {
  const title = byId("tree-title"), body = byId("tree-body");
  byId("tree").hidden = false;
  choose(chosen, true); // The list and the text have become shorter.
  title.textContent = "Parsing…";
  body.replaceChildren();
  byId("tree").focus();
  const fail = (message) => (title.textContent = message);
  const answer = await ask("page/tree", { text: corrected ?? written(span) }, fail);
  if (!answer) return;
  const sentence = errors.length ? "the corrected sentence" : "the sentence";
  title.textContent = answer.trees ? `The tree of ${sentence}` : `Why ${sentence} has no tree`;
  body.append(answer.trees ? treeFrame(answer.trees) : make("pre", {}, answer.why));
}

text.onscroll = () => (byId("marks").scrollTop = text.scrollTop);
text.onclick = text.onkeyup = () => {
  if (findingAtCaret() !== chosen) choose(findingAtCaret());
};
text.onkeydown = (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  goToFinding();
};
byId("check").onkeydown = ({ key }) => {
  if (key === "Escape") text.focus();
};
byId("sample").onclick = () => replace(text, 0, known.length, SAMPLE);
byId("show-tree").onclick = () =>
  showTree(sentences.findLast(({ span }) => span[0] <= text.selectionStart) ?? sentences[0]);
byId("close-tree").onclick = () => {
  byId("tree").hidden = true;
  text.focus();
};

// The playground.

const grammar = byId("grammar"), FIELDS = ["grammar", "notation", "sentence"];
let examples = {};

async function startPlayground() {
  conclude("Loading…");
  examples = (await ask("page/examples", {}, (message) => conclude(message, "bad"))) ?? {};
  byId("examples").append(...Object.keys(examples).map((name) => new Option(name)));
  const kept = stored();
  if (kept?.grammar) for (const name of FIELDS) byId(name).value = kept[name];
  else if (!grammar.value) loadExample(Object.keys(examples)[0]);
  parse();
}

// A student's grammar outlives the tab, unless the browser forbids that.
function stored(fields) {
  try {
    if (fields) localStorage.setItem("playground", JSON.stringify(fields));
    return JSON.parse(localStorage.getItem("playground"));
  } catch {
    return null;
  }
}

function loadExample(name) {
  if (!name) return;
  grammar.value = examples[name];
  grammar.scrollTop = 0;
  byId("notation").value = name.split(".")[1];
  byId("sentence").value = examples[name].match(/^# \+ (.*)/m)?.[1] ?? "";
}

function conclude(message, className = "") {
  Object.assign(byId("summary"), { textContent: message, className });
}

function numberLines(faulty = []) {
  const number = (_, n) => make("div", { className: faulty.includes(n + 1) ? "bad" : "" }, n + 1);
  byId("numbers").replaceChildren(...grammar.value.split("\n").map(number));
  grammar.onscroll();
}

function lineLink(line, column = 0) {
  const onclick = () => {
    const lines = grammar.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    grammar.focus();
    grammar.setSelectionRange(start + Math.max(0, column - 1), start + (lines[line - 1] ?? "").length);
    grammar.scrollTop = (line - 4) * parseFloat(getComputedStyle(grammar).lineHeight);
  };
  return make("button", { className: "link", onclick }, `line ${line}`);
}

const withLinks = (message) =>
  message.split(/<string>:(\d+)/).map((piece, n) => (n % 2 ? lineLink(Number(piece)) : piece));

async function parse() {
  const fields = Object.fromEntries(FIELDS.map((name) => [name, byId(name).value]));
  stored(fields);
  numberLines();
  conclude("Parsing…");
  const answer = await ask("page/parse", fields, (message) => {
    conclude(message, "bad");
    byId("answer").replaceChildren();
  });
  if (!answer) return;
  const { remarks, status, why = "", trees } = answer;
  numberLines(remarks.map(({ line }) => line));
  byId("remarks").replaceChildren(...remarks.map(({ line, column, kind, message }) =>
    make("li", {}, line ? lineLink(line, column) : "", " ", make("b", { className: "bad" }, `${kind}: `), ...withLinks(message))));
  const [summary, ...details] = why.split("\n");
  if (status) conclude(summary, status === "parsed" ? "good" : "bad");
  else if (remarks.some(({ kind }) => kind === "error")) conclude("The grammar has an error, which is shown below it.", "bad");
  else conclude("Type a sentence to parse.");
  let reasons = details.length ? make("pre", {}, ...withLinks(details.join("\n"))) : "";
  if (reasons && trees) reasons = make("details", {}, make("summary", {}, "Details"), reasons);
  byId("answer").replaceChildren(reasons, trees ? treeFrame(trees) : "");
}
const parseSoon = afterAPause(parse);

grammar.onscroll = () => (byId("numbers").scrollTop = grammar.scrollTop);
grammar.oninput = () => (numberLines(), parseSoon());
byId("sentence").oninput = () => parseSoon();
byId("notation").onchange = () => parseSoon(0);
byId("parse").onsubmit = (event) => (event.preventDefault(), parseSoon(0));
byId("examples").onchange = ({ target }) => {
  const isOwn = grammar.value.trim() && !Object.values(examples).includes(grammar.value);
  if (!isOwn || confirm("Replace your grammar with the example?")) loadExample(target.value);
  target.value = "";
  parse();
};

openTab(tabs[Number(location.hash === "#grammars")]);
if (text.value) text.oninput(); // The browser may have restored it.
