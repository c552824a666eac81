const byId = (id) => document.getElementById(id);
const structure = byId("structure");
const panel = document.querySelector("aside");
const inside = (selector) => structure.querySelectorAll(selector);
const twinsOf = (tag) => inside(`.tag[data-tag="${tag.dataset.tag}"]`);

function choose(node) {
  document.querySelector(".chosen")?.classList.remove("chosen");
  node.classList.add("chosen");
  byId("name").textContent = `${node.dataset.name}: ${node.dataset.words}`;
  byId("rule").textContent = node.dataset.rule;
  structure.replaceChildren(byId(node.dataset.structure).content.cloneNode(true));
  byId("buttons").hidden = !inside("details").length;
  panel.hidden = false;
  node.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function closePanel() {
  const chosen = document.querySelector(".chosen");
  chosen?.classList.remove("chosen");
  chosen?.focus();
  panel.hidden = true;
}

// The point (x, y) of the window stays over the same part of the tree.
function zoom(view, factor, x, y) {
  const svg = view.firstElementChild, frame = view.getBoundingClientRect();
  const { width, height } = svg.viewBox.baseVal, before = svg.getBoundingClientRect();
  x ??= frame.x + Math.min(frame.width, before.width) / 2;
  y ??= frame.y + frame.height / 2;
  const now = Math.min(before.width / width, before.height / height);
  const left = before.x + (before.width - width * now) / 2;
  const scale = Math.min(Math.max(now * factor, Math.min(now, 0.2)), 4);
  view.classList.add("zoomed");
  svg.style.width = `${width * scale}px`;
  const after = svg.getBoundingClientRect();
  view.scrollBy(
    after.x + ((x - left) * scale) / now - x,
    after.y + ((y - before.y) * scale) / now - y,
  );
}

const tools = {
  in: (view) => zoom(view, 1.25),
  out: (view) => zoom(view, 0.8),
  fit(view) {
    view.classList.remove("zoomed");
    view.firstElementChild.style.width = "";
  },
  features(view, button) {
    const other = view.parentElement.querySelector("template").content;
    tools.fit(view);
    other.append(view.firstElementChild);
    view.append(other.firstElementChild);
    button.setAttribute("aria-pressed", button.getAttribute("aria-pressed") === "false");
  },
};

function addTools(figure) {
  const bar = byId("tools").content.firstElementChild.cloneNode(true);
  const view = figure.querySelector(".view");
  if (!figure.querySelector("template")) bar.querySelector("[data-tool=features]").remove();
  figure.prepend(bar);
  bar.onclick = ({ target }) => tools[target.dataset.tool]?.(view, target);
  figure.onkeydown = (event) => {
    const tool = { "+": "in", "=": "in", "-": "out", 0: "fit" }[event.key];
    if (tool && !event.ctrlKey && !event.metaKey) tools[tool](view);
  };
  // A pinch on a touchpad arrives as the wheel with Ctrl.
  view.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const turn = Math.max(-25, Math.min(25, event.deltaY));
    zoom(view, Math.exp(-turn / 100), event.clientX, event.clientY);
  }, { passive: false });
  view.onmousemove = (event) => {
    if (event.buttons === 1) view.scrollBy(-event.movementX, -event.movementY);
  };
}

function* foldsAround(element) {
  while ((element = element.parentElement.closest("details:not([open])"))) yield element;
}

// A twin that is folded away lights up the part that holds it.
function light(event) {
  for (const each of inside(".lit, .holds-lit")) each.classList.remove("lit", "holds-lit");
  const tag = event.target.closest(".tag");
  for (const twin of tag ? twinsOf(tag) : []) {
    twin.classList.add("lit");
    for (const fold of foldsAround(twin)) fold.classList.add("holds-lit");
  }
}

function activate(event) {
  const node = event.target.closest(".node");
  const tag = event.target.closest(".tag");
  if (node) choose(node);
  for (const twin of tag ? twinsOf(tag) : []) {
    for (const fold of foldsAround(twin)) fold.open = true;
  }
  light(event);
}

document.addEventListener("click", activate);
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closePanel();
  if (["Enter", " "].includes(event.key) && event.target.matches(".node, .tag")) {
    event.preventDefault();
    activate(event);
  }
});
document.addEventListener("mouseover", light);
document.addEventListener("focusin", light);
document.querySelectorAll("figure:has(.view)").forEach(addTools);
byId("close").onclick = closePanel;
byId("unfold").onclick = () => inside("details").forEach((each) => (each.open = true));
byId("fold").onclick = () => inside("dd details").forEach((each) => (each.open = false));
