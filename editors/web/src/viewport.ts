// A pane that shows one picture, which can be zoomed and dragged.

import type { Size } from "./arrangement";
import { byId } from "./dom";

/** Pixels for each of Graphviz's points: the text of a picture that is fitted unasked stays within these sizes. */
const [LEAST_LEGIBLE, GREATEST_FITTED] = [0.65, 1.25];
const [LEAST, GREATEST, FACTOR] = [0.05, 4, 1.25];
const MARGIN = 16;

export class Viewport {
  private picture: SVGSVGElement | undefined;
  private zoom: number | "legible" | "whole" = "legible";

  constructor(private readonly pane: HTMLElement) {
    byId("zoom-in", HTMLElement).onclick = () => this.magnify(FACTOR);
    byId("zoom-out", HTMLElement).onclick = () => this.magnify(1 / FACTOR);
    byId("zoom-fit", HTMLElement).onclick = () => this.resize("whole");
    new ResizeObserver(() => this.resize(this.zoom)).observe(pane, { box: "border-box" });
    pane.onwheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.magnify(FACTOR ** Math.max(-1, Math.min(1, -event.deltaY / 50)));
    };
    pane.onpointermove = ({ buttons, pointerType, movementX, movementY }) => {
      if (buttons === 1 && pointerType === "mouse") pane.scrollBy(-movementX, -movementY);
    };
  }

  /** The scale at which all of a picture is seen. */
  fittingScale(box: Size): number {
    const { offsetWidth, offsetHeight } = this.pane;
    return Math.min(GREATEST_FITTED, (offsetWidth - MARGIN) / box.width, (offsetHeight - MARGIN) / box.height);
  }

  show(picture: SVGSVGElement) {
    this.picture = picture;
    this.resize(this.zoom);
    this.pane.replaceChildren(picture);
  }

  clear() {
    this.picture = undefined;
    this.zoom = "legible";
    this.pane.replaceChildren();
  }

  /** Scrolls the pane, and never the page, until a part is seen. */
  bringIntoView(part: Element) {
    const [inner, outer] = [part.getBoundingClientRect(), this.pane.getBoundingClientRect()];
    const shift = (before: number, after: number) => Math.min(0, before - MARGIN) + Math.max(0, after + MARGIN);
    this.pane.scrollBy(
      shift(inner.left - outer.left, inner.right - outer.right),
      shift(inner.top - outer.top, inner.bottom - outer.bottom),
    );
  }

  private scale(picture: SVGSVGElement): number {
    if (typeof this.zoom === "number") return this.zoom;
    return Math.max(this.zoom === "whole" ? LEAST : LEAST_LEGIBLE, this.fittingScale(picture.viewBox.baseVal));
  }

  private resize(zoom: typeof this.zoom) {
    this.zoom = zoom;
    if (this.picture) this.picture.style.width = `${this.picture.viewBox.baseVal.width * this.scale(this.picture)}px`;
  }

  /** About the middle of the pane. */
  private magnify(factor: number) {
    if (!this.picture) return;
    const { pane } = this;
    const across = (pane.scrollLeft + pane.clientWidth / 2) / pane.scrollWidth;
    const down = (pane.scrollTop + pane.clientHeight / 2) / pane.scrollHeight;
    this.resize(Math.min(GREATEST, Math.max(LEAST, this.scale(this.picture) * factor)));
    pane.scrollTo(across * pane.scrollWidth - pane.clientWidth / 2, down * pane.scrollHeight - pane.clientHeight / 2);
  }
}
