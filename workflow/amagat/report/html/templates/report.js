// The page is whole without this script, which only adds comforts.

// Each SVG is in the page once, as its figure.
for (const link of document.querySelectorAll(".picture a[hidden]")) {
  const svg = new XMLSerializer().serializeToString(link.closest("figure").querySelector("svg"));
  link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  link.hidden = false;
}

// A mark's text shows at once, and to a finger; the browser's own tip does neither.
const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
document.body.append(tip);
addEventListener("pointerover", ({ target }) => {
  tip.hidden = !target.matches?.(".tooltips circle");
  if (tip.hidden) return;
  tip.textContent = target.dataset.text ??= target.textContent;
  target.replaceChildren();
  tip.style.left = 0;
  const mark = target.getBoundingClientRect();
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = `${Math.max(4, Math.min(mark.left - tip.offsetWidth / 2, room))}px`;
  tip.style.top = `${scrollY + mark.top - tip.offsetHeight - 6}px`;
});

const button = document.querySelector("nav button");
button.hidden = false;
button.addEventListener("click", () => {
  const open = button.classList.toggle("unfolded");
  for (const fold of document.querySelectorAll("details")) fold.open = open;
  button.textContent = open ? "Fold all" : "Unfold all";
});

let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = document.querySelectorAll("details.printed:not([open])");
  for (const fold of unfolded) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of unfolded) fold.open = false;
});
