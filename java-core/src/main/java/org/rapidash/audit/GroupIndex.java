package org.rapidash.audit;

import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.RowSet;
import org.rapidash.table.Hashing;

/**
 * The groups of rows that agree on some columns, and the group that a row would join if one of its
 * cells changed. An open-addressing table of each group's first row, and two ints for each row.
 */
final class GroupIndex {
  static final int NO_GROUP = -1;

  private final List<String> columns;
  private final int[][] codes;
  private final int[] skipped;
  private final RowSet taking;
  private final int[] slots;
  private final int[] groups;
  private final int[] starts;
  private final int[] members;

  /** Only the rows that are {@code taking} part have a group. */
  GroupIndex(Draft draft, List<String> columns, RowSet taking) {
    this.columns = columns;
    this.taking = taking;
    codes = columns.stream().map(draft::codes).toArray(int[][]::new);
    skipped =
        columns.stream()
            .mapToInt(
                name -> draft.nulls == NullMode.SKIP ? draft.domain(name).missing() : Value.NEW)
            .toArray();
    double possible =
        columns.stream()
            .mapToDouble(name -> draft.domain(name).missing() + 1.0)
            .reduce(1, (a, b) -> a * b);
    slots =
        new int
            [(int)
                Math.min(
                    1 << 30,
                    4L * Integer.highestOneBit((int) Math.min(possible, draft.rows() + 1.0)))];
    Arrays.fill(slots, NO_GROUP);
    groups = new int[draft.rows()];
    int count = 0;
    int size = 0;
    for (int row = 0; row < groups.length; row++) {
      if ((row & 0xffff) == 0) {
        draft.execution.check();
      }
      int slot = slot(row, -1, 0);
      if (slot != NO_GROUP && slots[slot] == NO_GROUP) {
        slots[slot] = row;
        groups[row] = count++;
      }
      groups[row] = slot == NO_GROUP ? NO_GROUP : groups[slots[slot]];
      size += slot == NO_GROUP ? 0 : 1;
    }
    starts = new int[count + 1];
    members = new int[size];
    Arrays.stream(groups).filter(group -> group != NO_GROUP).forEach(group -> starts[group + 1]++);
    for (int group = 0; group < count; group++) {
      starts[group + 1] += starts[group];
    }
    int[] next = starts.clone();
    for (int row = 0; row < groups.length; row++) {
      if (groups[row] != NO_GROUP) {
        members[next[groups[row]]++] = row;
      }
    }
  }

  /** Where a row's values are or would go, with one column's code replaced. */
  private int slot(int row, int changed, int code) {
    long hash = 0;
    for (int i = 0; i < codes.length; i++) {
      int own = i == changed ? code : codes[i][row];
      if (own == skipped[i] || own == Value.NEW) {
        return NO_GROUP;
      }
      hash = Hashing.combine(hash, own);
    }
    int slot = (int) Hashing.finish(hash) & (slots.length - 1);
    while (slots[slot] != NO_GROUP && !matches(slots[slot], row, changed, code)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return taking.get(row) ? slot : NO_GROUP;
  }

  private boolean matches(int first, int row, int changed, int code) {
    for (int i = 0; i < codes.length; i++) {
      if (codes[i][first] != (i == changed ? code : codes[i][row])) {
        return false;
      }
    }
    return true;
  }

  int count() {
    return starts.length - 1;
  }

  int groupOf(int row) {
    return groups[row];
  }

  int groupAfter(Testimony.Change change) {
    int slot = slot(change.row(), columns.indexOf(change.column()), change.value().code());
    return slot == NO_GROUP || slots[slot] == NO_GROUP ? NO_GROUP : groups[slots[slot]];
  }

  int size(int group) {
    return starts[group + 1] - starts[group];
  }

  /** The rows of a group ascend. */
  int member(int group, int index) {
    return members[starts[group] + index];
  }
}
