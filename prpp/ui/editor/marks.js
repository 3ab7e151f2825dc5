// The marks as the planner sees them: the server's, with the edits that it has yet to confirm.
// Edits are numbered and sent again until confirmed, so none is lost and none applied twice.

const RESEND_MS = 2000;

// In these fields a value is the JSON of a list, in which null leaves a part as it is.
const OF_PARTS = ["kerb_rules", "hours", "avoid"];

class Marks {
  constructor() {
    this.client = Math.random().toString(36).slice(2);
    this.count = 0;
    this.sends = 0;
    this.pending = [];
    this.stroke = null;
  }

  receive(data, post) {
    if (data.work !== this.work) this.pending = [];
    Object.assign(this, { work: data.work, map: data.map, post });
    this.pending = this.pending.filter((edit) => edit.n > (data.confirmed[this.client] ?? 0));
    this.visits = this.by_stream = undefined;
    for (const [field, { values, runs, table }] of Object.entries(data.columns)) {
      const column = (this[field] = new Array(runs.reduce((sum, run) => sum + run, 0)));
      let at = 0;
      runs.forEach((run, i) => column.fill(table ? table[values[i]] : values[i], at, (at += run)));
    }
    if (this.stroke?.map !== this.map) this.stroke = null;
    for (const edit of [...this.pending, this.stroke]) {
      if (edit?.streets && edit.map === this.map) this.show(edit);
    }
  }

  awaits(field) {
    return this.pending.some((edit) => edit.field === field);
  }

  show({ field, streets, value }) {
    const column = this[field];
    if (!column) return; // Only the server knows what this edit does.
    streets.forEach((s, i) => {
      const own = Array.isArray(value) ? value[i] : value;
      column[s] = OF_PARTS.includes(field) ? withParts(column[s], own) : own;
    });
  }

  // Shows part of a brush stroke, which is sent as one edit when it ends.
  extendStroke(edit) {
    this.show(edit);
    this.stroke = this.stroke ?? { field: edit.field, map: this.map, streets: [], value: [] };
    edit.streets.forEach((s, i) => {
      this.stroke.streets.push(s);
      this.stroke.value.push(Array.isArray(edit.value) ? edit.value[i] : edit.value);
    });
  }

  endStroke() {
    if (this.stroke) this.commit(this.stroke);
    this.stroke = null;
  }

  commit(edit) {
    if (edit.streets) this.show(edit);
    // A street's number holds only on the map that the planner has before their eyes.
    const map = edit.streets || "street" in edit ? this.hasMap : undefined;
    this.pending.push({ ...edit, map, n: ++this.count });
    this.send();
  }

  // `hasMap` tells the server whether it may leave the streets' shapes out of its replies.
  send() {
    const { client, work, hasMap, pending } = this;
    this.post({ client, work, map: hasMap, edits: pending, serial: ++this.sends });
    clearTimeout(this.timer);
    if (pending.length)
      this.timer = setTimeout(() => this.pending.length && this.send(), RESEND_MS);
  }
}

function withParts(before, given) {
  const parts = JSON.parse(before);
  return JSON.stringify(JSON.parse(given).map((part, n) => part ?? parts[n]));
}
