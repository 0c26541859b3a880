// What lies over the picture, in SVG so that it stays sharp: the section's outlines, dimension lines and labels.
/* global SELECTED_COLOUR, vector */
/* exported Overlay */
'use strict';

const LABEL_HEIGHT = 22;
const LABEL_SPACING = 6;
const MOST_LABELS = 18;
const DRAWN_SIGN = /([⌖⏤ⓂⓅ])/; // few fonts have these
const SIGN_WIDTH = 15;
const clamp = THREE.Math.clamp;

/** @param {Element} parent @param {string} name @param {Record<string, string | number>} attributes */
function addShape(parent, name, attributes) {
  const shape = document.createElementNS('http://www.w3.org/2000/svg', name);
  Object.entries(attributes).forEach(([key, value]) => shape.setAttribute(key, String(value)));
  return parent.appendChild(shape);
}

/** @param {Pixel[][]} lines */
const pathOf = (lines) =>
  lines.map((line) => 'M' + line.map(({x, y}) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')).join('');

/** @param {Pixel[]} pixels @returns {Rectangle} */
function boundsOf(pixels) {
  const box = {left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity};
  for (const {x, y} of pixels) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y)];
  }
  return box;
}

/**
 * At one end of a dimension line; it points in from outside where there is no room.
 * @param {Pixel} tip @param {Pixel} other
 */
function arrowhead(tip, other) {
  const length = Math.hypot(other.x - tip.x, other.y - tip.y);
  const scale = (length > 22 ? 8 : -8) / (length || 1);
  const [x, y] = [scale * (other.x - tip.x), scale * (other.y - tip.y)];
  return [tip, ...[0.25, -0.25].map((side) => ({x: tip.x + x - side * y, y: tip.y + y + side * x})), tip];
}

/** @param {string} text */
const shortened = (text) => (text.length > 44 ? `${text.slice(0, 24)}…${text.slice(-18)}` : text);

/**
 * Sets labels side by side in the order of their anchors, each as near to its own as the others allow.
 * @param {Label[]} labels @param {number} room
 */
function spread(labels, room) {
  /** @type {{members: Label[], width: number, left: number}[]} */
  const runs = [];
  for (const label of labels) {
    let members = [label];
    for (;;) {
      let [width, pull] = [0, 0];
      for (const member of members) {
        pull += member.anchor.x - width - member.width / 2;
        width += member.width + LABEL_SPACING;
      }
      const left = clamp(pull / members.length, LABEL_SPACING, room - width);
      const before = runs[runs.length - 1];
      if (!before || before.left + before.width <= left) {
        runs.push({members, width, left});
        break;
      }
      members = before.members.concat(members);
      runs.pop();
    }
  }
  for (const run of runs) {
    run.members.reduce((left, label) => (label.left = left) + label.width + LABEL_SPACING, run.left);
  }
}

/**
 * Puts the labels in rows above and below the model, where they hide nothing of it.
 * @param {Label[]} labels @param {Rectangle} model @param {Stage} stage
 */
function arrange(labels, model, {width, height}) {
  const lengthOf = (/** @type {Label[]} */ row) => row.reduce((sum, label) => sum + label.width + LABEL_SPACING, 0);
  const lower = labels.slice().sort((a, b) => a.anchor.y - b.anchor.y);
  const upper = lower.splice(0, lower.filter(({anchor}) => 2 * anchor.y < model.top + model.bottom).length);
  while (lengthOf(upper) > width && upper.length > lower.length + 1) lower.unshift(...upper.splice(-1));
  while (lengthOf(lower) > width && lower.length > upper.length + 1) upper.push(...lower.splice(0, 1));
  const pitch = LABEL_HEIGHT + 4;
  for (const side of [upper, lower]) {
    side.sort((a, b) => a.anchor.x - b.anchor.x);
    const count = Math.ceil(lengthOf(side) / (width - LABEL_SPACING));
    const top = clamp(side === upper ? model.top - 8 - count * pitch : model.bottom + 12, 4, height - count * pitch);
    for (let row = 0; row < count; ++row) {
      const members = side.filter((_, i) => i % count === row);
      members.forEach((label) => (label.top = top + row * pitch));
      spread(members, width);
    }
  }
}

class Overlay {
  /** @param {Stage} stage @param {Element} holder */
  constructor(stage, holder) {
    this.stage = stage;
    this.svg = addShape(holder, 'svg', {});
    this.ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));
    this.ruler.font = `600 12px ${getComputedStyle(holder).fontFamily}`;
  }

  /** A face's trace is drawn just inside its part, so that both of two touching faces show. */
  paintCuts() {
    const stage = this.stage;
    if (stage.camera.position.clone().sub(stage.target).dot(stage.plane.normal) > 0) return;
    for (const {mark, cut} of [...stage.solids.map((body) => ({mark: null, cut: body.cut})), ...stage.patches]) {
      const chosen = mark && mark.key === stage.selected;
      if (cut.length === 0 || (mark && stage.selected && !chosen)) continue;
      const lines = cut.map((segment) => {
        const [a, b] = segment.map((end) => stage.pixel(end));
        const inset = mark ? 2 / (Math.hypot(b.x - a.x, b.y - a.y) || 1) : 0;
        return [a, b].map(({x, y}) => ({x: x + inset * (b.y - a.y), y: y - inset * (b.x - a.x)}));
      });
      const stroke = chosen ? SELECTED_COLOUR : mark ? mark.colour : '#2b3542';
      addShape(this.svg, 'path', {d: pathOf(lines), stroke, class: mark ? 'trace' : 'cut'});
    }
  }

  /**
   * Draws a dimension's lines, whose first runs from one arrow's tip to the other's. Returns a point on that.
   * @param {CalloutData} callout @param {PlacedPart} body
   */
  paintCallout({key, lines}, body) {
    const stage = this.stage;
    const drawn = lines.map((line) => line.map((point) => stage.pixel(vector(point).applyMatrix4(body.matrix))));
    const group = addShape(this.svg, 'g', {class: `callout ${this.emphasis(key)}`});
    const [start, end] = drawn[0];
    addShape(group, 'path', {d: pathOf(drawn)});
    addShape(group, 'path', {d: pathOf([arrowhead(start, end), arrowhead(end, start)]), class: 'arrows'});
    // The middle of a diameter or of a long line is often that of others too.
    const share = lines.length === 1 || Math.hypot(end.x - start.x, end.y - start.y) > 180 ? 0.74 : 0.5;
    return {x: start.x + share * (end.x - start.x), y: start.y + share * (end.y - start.y)};
  }

  /** @param {string} key */
  emphasis(key) {
    return !this.stage.selected ? '' : key === this.stage.selected ? 'chosen' : 'faint';
  }

  /**
   * A point on the faces: where the section cuts them, or else the middle of a large triangle.
   * @param {Patch} patch
   */
  pointOn({mark, body, cut}) {
    if (cut.length > 0) {
      const lengths = cut.map(([a, b]) => a.clone().sub(b).length());
      const [start, end] = cut[lengths.indexOf(Math.max(...lengths))];
      return this.stage.pixel(start.clone().add(end).multiplyScalar(0.5));
    }
    const corners = mark.surface.triangles.index.array;
    let best = {area: -1, middle: new THREE.Vector3()};
    for (let i = 0; i < Math.min(corners.length, 600); i += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => body.shape.point(corners[i + k]));
      const area = b.clone().sub(a).cross(c.clone().sub(a)).length();
      if (area > best.area) best = {area, middle: a.add(b).add(c).multiplyScalar(1 / 3)};
    }
    return this.stage.pixel(best.middle.applyMatrix4(body.matrix));
  }

  /** Draws the dimensions and the requirement's gap, and returns where the label of each key points. */
  paintAnchors() {
    const stage = this.stage;
    /** @type {Map<string, Pixel>} */
    const anchors = new Map();
    for (const callout of stage.view.callouts) {
      const body = stage.bodies.get(callout.instance);
      if (body && callout.lines.length > 0) anchors.set(callout.key, this.paintCallout(callout, body));
    }
    // PMI is labelled only when selected: a leader to a face that is hidden would seem to point at another.
    for (const patch of stage.patches) {
      const key = patch.mark.key;
      if (!anchors.has(key) && (stage.hasChains || key === stage.selected)) anchors.set(key, this.pointOn(patch));
    }
    if (stage.view.gap.length > 0 && stage.explosion === 0) {
      const ends = stage.view.gap.map((point) => stage.pixel(vector(point).applyMatrix4(stage.frame)));
      addShape(this.svg, 'path', {d: pathOf([ends]), class: 'gap'});
      ends.forEach(({x, y}) => addShape(this.svg, 'circle', {cx: x, cy: y, r: 3, class: 'gap'}));
      anchors.set(stage.view.key, {x: (ends[0].x + ends[1].x) / 2, y: (ends[0].y + ends[1].y) / 2});
    }
    return anchors;
  }

  /**
   * A label takes its words and its badge from the table's row. Where room is short, it has only the badge.
   * @param {Map<string, Pixel>} anchors
   * @returns {Label[]}
   */
  labelsFor(anchors) {
    const {width, height, selected} = this.stage;
    return Array.from(anchors).flatMap(([key, anchor]) => {
      const row = document.querySelector(`[data-mark="${key}"][data-label], #${key}[data-label]`);
      const outside = anchor.x < 0 || anchor.y < 0 || anchor.x > width || anchor.y > height;
      if (!row || outside || (width < 400 && selected && key !== selected)) return [];
      const badge = row.querySelector(':scope > td .badge');
      const brief = badge && (width < 480 || anchors.size > MOST_LABELS) && key !== selected;
      const text = row.getAttribute('data-label') || '';
      const cells = brief ? [] : row.hasAttribute('data-frame') ? text.split('|') : [shortened(text)];
      const length = cells.reduce((sum, cell) => sum + this.widthOf(cell), badge ? LABEL_HEIGHT : 0);
      return [{key, anchor, cells, badge, blamed: row.matches('.blamed'), width: length, left: 0, top: 0}];
    });
  }

  /** @param {string} run */
  runWidth(run) {
    return DRAWN_SIGN.test(run) ? SIGN_WIDTH : this.ruler.measureText(run).width;
  }

  /** @param {string} cell */
  widthOf(cell) {
    return cell ? cell.split(DRAWN_SIGN).reduce((sum, run) => sum + this.runWidth(run), 13) : 0;
  }

  /** @param {Element} group @param {string} cell @param {number} left */
  paintCell(group, cell, left) {
    let x = left + 6;
    for (const run of cell.split(DRAWN_SIGN).filter(Boolean)) {
      const [cx, cy] = [x + SIGN_WIDTH / 2, LABEL_HEIGHT / 2];
      if (run === '⌖' || run === '⏤') {
        addShape(group, 'path', {d: `M${cx - 7} ${cy}h14` + (run === '⌖' ? 'm-7 -7v14' : ''), class: 'sign'});
      } else if (DRAWN_SIGN.test(run)) {
        addShape(group, 'text', {x: cx, y: 15, class: 'number'}).textContent = run === 'Ⓜ' ? 'M' : 'P';
      } else {
        addShape(group, 'text', {x, y: 15.5}).textContent = run;
      }
      if ('⌖ⓂⓅ'.includes(run)) addShape(group, 'circle', {cx, cy, r: run === '⌖' ? 4 : 7.5, class: 'sign'});
      x += this.runWidth(run);
    }
  }

  /**
   * All but its first and last cell are the compartments of a frame.
   * @param {Label} label @param {Element} leaders
   */
  paintLabel({key, anchor, cells, badge, blamed, width, left, top}, leaders) {
    const tip = {x: clamp(anchor.x, left + 10, left + width - 10), y: clamp(anchor.y, top, top + LABEL_HEIGHT)};
    addShape(leaders, 'path', {d: pathOf([[anchor, tip]]), class: `leader ${this.emphasis(key)}`});
    addShape(leaders, 'circle', {cx: anchor.x, cy: anchor.y, r: 2, class: `leader ${this.emphasis(key)}`});
    const kind = `label ${key === this.stage.view.key ? 'closing' : this.emphasis(key)} ${blamed ? 'blamed' : ''}`;
    const group = addShape(this.svg, 'g', {class: kind, 'data-mark': key, transform: `translate(${left} ${top})`});
    addShape(group, 'rect', {width, height: LABEL_HEIGHT, rx: 4});
    let x = badge ? LABEL_HEIGHT : 0;
    cells.forEach((cell, i) => {
      const box = {x, width: this.widthOf(cell), height: LABEL_HEIGHT, class: 'cell'};
      if (i > 0 && i < cells.length - 1) addShape(group, 'rect', box);
      this.paintCell(group, cell, x);
      x += box.width;
    });
    if (!badge) return;
    const {backgroundColor, color} = getComputedStyle(badge);
    addShape(group, 'rect', {x: 2, y: 2, width: 18, height: 18, rx: 3, style: `fill:${backgroundColor};stroke:none`});
    addShape(group, 'text', {x: 11, y: 15, class: 'number', style: `fill:${color}`}).textContent = badge.textContent;
  }

  paint() {
    const stage = this.stage;
    this.svg.textContent = '';
    this.svg.setAttribute('viewBox', `0 0 ${stage.width} ${stage.height}`);
    this.paintCuts();
    const labels = this.labelsFor(this.paintAnchors());
    arrange(labels, boundsOf(stage.span().map((point) => stage.pixel(point))), stage);
    const leaders = addShape(this.svg, 'g', {});
    labels.forEach((label) => this.paintLabel(label, leaders));
  }
}
