// Sets pictures in rows, so that they come out as large as a pane allows.

import { shape } from "./svg";

/** How much larger an arrangement must come out than the best so far. With less, typing would switch to and fro. */
const LEAST_GAIN = 1.1;

export interface Size {
  width: number;
  height: number;
}

function inRows(pictures: SVGSVGElement[], columns: number) {
  const whole = { width: 0, height: 0 };
  let [x, y] = [0, 0];
  const places = pictures.map((picture, index) => {
    if (index % columns === 0) [x, y] = [0, whole.height];
    const { width, height } = picture.viewBox.baseVal;
    const place = { picture, x, y };
    x += width;
    whole.width = Math.max(whole.width, x);
    whole.height = Math.max(whole.height, y + height);
    return place;
  });
  return { ...whole, places };
}

/** Takes one of the sets apart, and returns a picture with a group for each of its members. */
export function arrange(sets: SVGSVGElement[][], scale: (size: Size) => number): SVGSVGElement {
  const all = sets.flatMap((pictures) => pictures.map((_, index) => inRows(pictures, pictures.length - index)));
  const { width, height, places } = all.reduce((best, other) =>
    scale(other) > LEAST_GAIN * scale(best) ? other : best,
  );
  const whole = shape("svg");
  whole.setAttribute("viewBox", `0 0 ${width} ${height}`);
  for (const { picture, x, y } of places) {
    const group = whole.appendChild(shape("g"));
    group.setAttribute("transform", `translate(${x} ${y})`);
    group.append(...picture.children);
  }
  return whole;
}
