// The marks as the planner sees them: the server's, with the edits that it has yet to confirm.
// Edits are numbered and sent again until confirmed, so none is lost and none applied twice.

const RESEND_MS = 2000;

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
    Object.assign(this, { work: data.work, post });
    this.pending = this.pending.filter((edit) => edit.n > (data.confirmed[this.client] ?? 0));
    this.visits = this.by_stream = undefined;
    for (const [field, { values, runs, table }] of Object.entries(data.columns)) {
      const column = (this[field] = new Array(runs.reduce((sum, run) => sum + run, 0)));
      let at = 0;
      runs.forEach((run, i) => column.fill(table ? table[values[i]] : values[i], at, (at += run)));
    }
    for (const edit of [...this.pending, this.stroke]) if (edit?.streets) this.show(edit);
  }

  awaits(field) {
    return this.pending.some((edit) => edit.field === field);
  }

  show({ field, streets, value }) {
    const column = this[field === "move" ? "pinned" : field];
    streets.forEach((s, i) => (column[s] = Array.isArray(value) ? value[i] : value));
  }

  // Shows part of a brush stroke, which is sent as one edit when it ends.
  extendStroke(edit) {
    this.show(edit);
    this.stroke = this.stroke ?? { field: edit.field, streets: [], value: [] };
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
    this.pending.push({ ...edit, n: ++this.count });
    this.send();
  }

  // `hasTown` tells the server whether it may leave the streets' shapes out of its replies.
  send() {
    const { client, work, hasTown, pending } = this;
    this.post({ client, work, town: hasTown, edits: pending, serial: ++this.sends });
    clearTimeout(this.timer);
    if (pending.length)
      this.timer = setTimeout(() => this.pending.length && this.send(), RESEND_MS);
  }
}
