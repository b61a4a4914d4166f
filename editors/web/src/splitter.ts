// The border between two panes, moved by dragging or by the arrow keys.

const [LEAST, MOST, STEP] = [15, 85, 3];

/** Sets `--share` of its parent to the percentage that the first pane has. */
export function enableSplitter(splitter: HTMLElement) {
  const parent = splitter.parentElement ?? splitter;
  const move = (percent: number) => {
    const share = Math.min(MOST, Math.max(LEAST, percent));
    splitter.ariaValueNow = share.toFixed(0);
    parent.style.setProperty("--share", `${share}%`);
  };
  move(Number(splitter.ariaValueNow));
  splitter.onpointerdown = (event) => {
    event.preventDefault();
    splitter.setPointerCapture(event.pointerId);
  };
  splitter.onpointermove = ({ pointerId, clientX, clientY }) => {
    if (!splitter.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = parent.getBoundingClientRect();
    move(100 * (splitter.ariaOrientation === "vertical" ? (clientX - left) / width : (clientY - top) / height));
  };
  splitter.onkeydown = (event) => {
    if (!event.key.startsWith("Arrow")) return;
    event.preventDefault();
    move(Number(splitter.ariaValueNow) + (["ArrowLeft", "ArrowUp"].includes(event.key) ? -STEP : STEP));
  };
}
