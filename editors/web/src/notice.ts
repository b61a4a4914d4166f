// A line at the foot of the page. One that asks nothing of the reader goes by itself.

import { button, byId, element, fill, prose } from "./dom";
import { Failure } from "./workers/queue";

const MILLISECONDS = 5000;

const box = byId("notice", HTMLElement);
let timer: number | undefined;

export function dismiss() {
  clearTimeout(timer);
  fill(box);
}

function show(text: string, className: string, action?: HTMLElement) {
  dismiss();
  const close = Object.assign(button("×", dismiss, "quiet"), { ariaLabel: "Dismiss" });
  const sentence = text.replace(/^./, (first) => first.toUpperCase()).replace(/\.?$/, ".");
  fill(box, element("div", { className }, element("span", {}, ...prose(sentence)), action, close));
}

export function notify(text: string) {
  show(text, "");
  timer = window.setTimeout(dismiss, MILLISECONDS);
}

export function offer(text: string, label: string, action: () => void) {
  show(text, "", button(label, action));
}

export function complain(error: unknown) {
  show(Failure.from(error).message, "error");
}
