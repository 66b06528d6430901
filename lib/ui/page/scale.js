// Places marks and their labels along the axis. A mark has a `time`, and may have a `label` and a `title`.

import { element } from "./dom.js";

/** In pixels, of the widest usual font. */
const CHARACTER_WIDTH = 7.3;
const PADDING = 8;

export function widthOf(label) {
  return label.length * CHARACTER_WIDTH + PADDING;
}

export class Scale {
  /** Marks are placed by percentages. `width`, in pixels, only decides where labels fit. */
  constructor(axis, width) {
    this.axis = axis;
    this.width = width;
  }

  share(time) {
    const { from, to } = this.axis;
    return Math.max(0, Math.min(1, (time - from) / (to - from)));
  }

  x({ time }) {
    return this.share(time) * this.width;
  }

  at(tag, { time, title }, ...children) {
    return element(tag, { style: `left: ${100 * this.share(time)}%`, title }, children);
  }

  between(tag, start, end, { title }, ...children) {
    const [left, right] = [100 * this.share(start), 100 * this.share(end)];
    return element(tag, { style: `left: ${left}%; width: ${right - left}%`, title }, children);
  }

  sideFor(mark, label) {
    return this.x(mark) + widthOf(label) <= this.width ? "after" : "before";
  }

  /** A mark's label, below its middle unless an edge would cut it off there. */
  centred(mark) {
    const shift = Math.round(this.#middleOf(mark) - this.x(mark));
    return element("span", { style: `translate: calc(${shift}px - 50%)` }, mark.label);
  }

  /** The marks whose centred labels are clear of those before them. */
  withRoom(marks) {
    const placed = new Set();
    for (const mark of marks) {
      const isClearOf = (other) =>
        Math.abs(this.#middleOf(other) - this.#middleOf(mark)) >
          (widthOf(other.label) + widthOf(mark.label)) / 2;
      if ([...placed].every(isClearOf)) placed.add(mark);
    }
    return placed;
  }

  #middleOf(mark) {
    const half = widthOf(mark.label) / 2;
    return Math.max(half, Math.min(this.x(mark), this.width - half));
  }
}
