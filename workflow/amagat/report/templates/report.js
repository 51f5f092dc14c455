// Each SVG is in the page once, as its image.
for (const link of document.querySelectorAll(".picture a[hidden]")) {
  link.href = link.closest("figure").querySelector("img").src;
  link.hidden = false;
}

let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = document.querySelectorAll("details.printed:not([open])");
  for (const fold of unfolded) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of unfolded) fold.open = false;
});
