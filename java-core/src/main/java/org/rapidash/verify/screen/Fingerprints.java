package org.rapidash.verify.screen;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.rapidash.constraint.Operator;
import org.rapidash.support.RowSet;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Hashing;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Operands;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * An odd fingerprint of each row's group, and zero for the rows that the plan leaves out. Two
 * groups that share one can make a screen doubt a rule, but never clear it. One thread uses each
 * instance.
 */
final class Fingerprints implements KeyReader {
  private final List<KeyReader> columns = new ArrayList<>();
  private final boolean isMixed;
  private final RowSet leftOut;
  private long[] spare = new long[0];

  private Fingerprints(List<Supplier<KeyReader>> sources, boolean isMixed, RowSet leftOut) {
    sources.forEach(source -> columns.add(source.get()));
    this.isMixed = isMixed;
    this.leftOut = leftOut;
  }

  /** For a mirrored plan with equalities. */
  static Supplier<KeyReader> of(Plan plan) {
    List<Supplier<KeyReader>> columns = new ArrayList<>();
    boolean hasBytes = false;
    for (Operands equality : plan.equalities()) {
      if (equality.s() instanceof BytesColumn bytes
          && Values.ignoresMissing(plan, equality)
          && plan.table().peekEncoding(equality, false) == null) {
        columns.add(bytes::fingerprints);
        hasBytes = true;
      } else {
        KeyReader keys = Values.of(plan, new Link(equality, Operator.EQ)).s();
        columns.add(() -> keys);
      }
    }
    boolean isMixed = hasBytes && columns.size() == 1;
    RowSet leftOut = plan.sRows().complement();
    return () -> new Fingerprints(columns, isMixed, leftOut);
  }

  @Override
  public void read(int from, int count, long[] out) {
    columns.get(0).read(from, count, out);
    for (int c = 1; c < columns.size(); c++) {
      spare = spare.length < count ? new long[count] : spare;
      columns.get(c).read(from, count, spare);
      append(out, spare, count);
    }
    if (isMixed) {
      makeOdd(out, count);
    } else {
      mix(out, count);
    }
    KeyColumn.replace(leftOut, from, count, out, 0);
  }

  private static void append(long[] hashes, long[] keys, int count) {
    for (int i = 0; i < count; i++) {
      hashes[i] = Hashing.combine(0, hashes[i]) + keys[i];
    }
  }

  private static void makeOdd(long[] hashes, int count) {
    for (int i = 0; i < count; i++) {
      hashes[i] |= 1;
    }
  }

  private static void mix(long[] hashes, int count) {
    for (int i = 0; i < count; i++) {
      hashes[i] = Hashing.finish(Hashing.combine(0, hashes[i])) | 1;
    }
  }
}
