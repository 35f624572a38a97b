// Runs inside a panel: shows what the extension sends, and reports clicks.

import type { FromPage, ToPage } from "../src/panelMessages";

/** The names of the checkboxes that are ticked. It outlasts the page, which is thrown away while out of sight. */
type Choices = string[];

const host = acquireVsCodeApi<Choices>();
const nonce = document.currentScript?.nonce ?? "";
const view = document.getElementById("view") ?? document.body;
const whyStale = document.getElementById("why-stale");
let shown: string | undefined;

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

function checkboxes(): HTMLInputElement[] {
  return [...view.querySelectorAll<HTMLInputElement>("input[type=checkbox]")];
}

/** What the user has ticked or scrolled stays as it was. */
function show(html: string): void {
  if (html === shown) {
    return;
  }
  shown = html;
  const scrollers = (): Element[] => [document.documentElement, ...view.querySelectorAll(".scroll")];
  const offsets = scrollers().map(({ scrollLeft, scrollTop }) => ({ left: scrollLeft, top: scrollTop }));
  view.replaceChildren(fragmentOf(html));
  for (const checkbox of checkboxes()) {
    checkbox.checked = host.getState()?.includes(checkbox.name) ?? false;
  }
  for (const [index, scroller] of scrollers().entries()) {
    scroller.scrollTo(offsets[index]);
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
  whyStale?.replaceChildren(data.kind === "stale" ? (data.why ?? "") : "");
  if (data.kind === "view") {
    show(data.html);
  } else if (data.kind === "notice") {
    shown = undefined;
    view.replaceChildren(Object.assign(document.createElement("p"), { textContent: data.text }));
  }
});
view.addEventListener("change", () => {
  host.setState(checkboxes().flatMap(({ checked, name }) => (checked ? [name] : [])));
});
view.addEventListener("click", reveal);
view.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    reveal(event);
  }
});
send({ kind: "ready" });
