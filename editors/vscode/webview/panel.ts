// Runs inside the panel: shows what the extension sends, and reports clicks.

import type { FromPage, ToPage } from "../src/panelMessages";

const host = acquireVsCodeApi();
const nonce = document.currentScript?.nonce ?? "";
const view = document.getElementById("view") ?? document.body;

function send(message: FromPage): void {
  host.postMessage(message);
}

/** The server's fragment. Its style sheets get the page's nonce; a script would get none, and not run. */
function fragmentOf(html: string): DocumentFragment {
  const template = document.createElement("template");
  template.innerHTML = html;
  for (const style of template.content.querySelectorAll("style")) {
    style.nonce = nonce;
  }
  return template.content;
}

/** A wide graph or matrix stays scrolled to where the user left it. */
function show(html: string): void {
  const scrollers = (): Element[] => [...view.querySelectorAll(".scroll")];
  const offsets = scrollers().map((scroller) => scroller.scrollLeft);
  view.replaceChildren(fragmentOf(html));
  for (const [index, scroller] of scrollers().entries()) {
    scroller.scrollLeft = offsets[index] ?? 0;
  }
}

function reveal(event: Event): void {
  const line = event.target instanceof Element ? event.target.closest("[data-line]")?.getAttribute("data-line") : null;
  if (line) {
    event.preventDefault();
    event.stopPropagation();
    send({ kind: "reveal", line: Number(line) });
  }
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  view.classList.toggle("stale", data.kind === "stale");
  if (data.kind === "view") {
    show(data.html);
  } else if (data.kind === "notice") {
    view.replaceChildren(Object.assign(document.createElement("p"), { textContent: data.text }));
  }
});
view.addEventListener("click", reveal);
view.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    reveal(event);
  }
});
send({ kind: "ready" });
