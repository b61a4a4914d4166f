// From Graphviz's SVG to elements of the page. Only shapes and text are copied, and the style sheet colours them.

const NAMESPACE = "http://www.w3.org/2000/svg";
const SHAPES = new Set(["g", "path", "polygon", "polyline", "ellipse", "text"]);
const GEOMETRY = "id class viewBox transform d points cx cy rx ry x y text-anchor font-size stroke-dasharray".split(
  " ",
);

export function shape<Tag extends keyof SVGElementTagNameMap>(tag: Tag): SVGElementTagNameMap[Tag] {
  return document.createElementNS(NAMESPACE, tag);
}

function copy<Copy extends Element>(from: Element, to: Copy): Copy {
  for (const name of GEOMETRY) {
    const value = from.getAttribute(name);
    if (value !== null) to.setAttribute(name, value);
  }
  if (from.localName === "text") to.textContent = from.textContent;
  for (const child of from.children) {
    // The space keeps the lines of a label apart when they are read as one text.
    if (SHAPES.has(child.localName)) to.append(copy(child, document.createElementNS(NAMESPACE, child.localName)), " ");
  }
  return to;
}

export function adopt(svg: string): SVGSVGElement {
  const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
  if (parsed.querySelector("parsererror")) throw new Error("Graphviz has written a picture that cannot be read");
  return copy(parsed.documentElement, shape("svg"));
}
