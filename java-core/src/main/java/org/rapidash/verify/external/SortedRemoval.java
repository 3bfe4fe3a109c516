package org.rapidash.verify.external;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.LongStream;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.Operator;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.RemovalKernel;

/**
 * The method of {@link RemovalKernel} for groups that do not fit in memory: the rows are sorted on
 * disk, and each group keeps its first row, its most frequent value or its longest monotone chain.
 */
final class SortedRemoval implements AutoCloseable {
  private final Inquiry inquiry;

  /** The equalities, and then the links. With two of those, one that accepts ties comes first. */
  private final List<Join> fields = new ArrayList<>();

  private final int equalities;
  private final Tuples tuples;

  SortedRemoval(Inquiry inquiry, List<Join> links) {
    this.inquiry = inquiry;
    inquiry.joins().stream().filter(Join::isEquality).forEach(fields::add);
    links.stream().filter(Join::isEquality).forEach(fields::add);
    equalities = fields.size();
    links.stream()
        .filter(link -> !link.isEquality())
        .sorted(Comparator.comparing(link -> !link.operator().accepts(0)))
        .forEach(fields::add);
    tuples = new Tuples(fields.size(), inquiry.budget().folder());
  }

  /** The joins that matter beside those written as equalities, if the rule has an exact method. */
  static Optional<List<Join>> linksOf(Inquiry inquiry, Relation table) {
    if (!inquiry.isMirrored()) {
      return Optional.empty();
    }
    Relation first = table.slice(0, 1);
    Plan plan = inquiry.plan(first);
    Evaluator evaluator = inquiry.evaluator(first);
    return RemovalKernel.simplify(plan)
        .map(
            simple -> {
              // A plan merges joins of one operand: <= and >= make an equality.
              Map<Operands, Operator> left = new HashMap<>();
              simple.links().forEach(link -> left.put(link.operands(), link.operator()));
              simple.equalities().forEach(operands -> left.put(operands, Operator.EQ));
              List<Join> links = new ArrayList<>();
              for (Join join : inquiry.joins()) {
                Operator operator = left.remove(evaluator.operands(inquiry.rule(), join));
                if (operator != null && !join.isEquality()) {
                  links.add(new Join(join.s(), operator, join.t(), join.written()));
                }
              }
              return links;
            });
  }

  /** Adds those of a block's rows whose ids pass a test. */
  void add(Meeting block, IntPredicate wanted) {
    Execution execution = inquiry.execution();
    Evaluator evaluator = inquiry.evaluator(block.plan().table());
    List<Column> columns = new ArrayList<>();
    for (Join field : fields) {
      Column column = evaluator.column(field.s());
      columns.add(field.s().isComputed() ? asBytes(column) : Operands.of(column, execution).s());
    }
    List<RowSet> missing = columns.stream().map(column -> column.missing(execution)).toList();
    for (int row : block.rowsWhere(wanted).and(block.plan().sRows()).toArray()) {
      tuples.add(block.ids()[row], row, columns, missing);
    }
  }

  /** A computed number is a key in one block, and too long for that in another. */
  private Column asBytes(Column given) {
    Column column =
        given instanceof CategoryColumn category ? category.decoded(inquiry.execution()) : given;
    return column instanceof KeyColumn keys ? NumberBytes.view(keys) : column;
  }

  void remove(Marks removed) {
    tuples.map();
    tuples.sort(0, tuples.size(), this::compare, inquiry.execution());
    for (long from = 0, to; from < tuples.size(); from = to) {
      to = runEnd(from, tuples.size(), equalities);
      switch (fields.size() - equalities) {
        case 0 -> removeAll(from + 1, to, removed);
        case 1 -> keepMostFrequent(from, to, removed);
        default -> keepLongestChain(from, to, removed);
      }
    }
  }

  /** By each field so that s comes before t. Ties in x that do not conflict fall in y instead. */
  private int compare(long first, long second) {
    for (int field = 0; field < fields.size(); field++) {
      int order = rising(first, second, field);
      if (order != 0) {
        return field == equalities + 1 && !acceptsTies(equalities) ? -order : order;
      }
    }
    return Integer.compare(tuples.id(first), tuples.id(second));
  }

  private int rising(long first, long second, int field) {
    int order = tuples.compare(first, second, field);
    return fields.get(field).operator().accepts(-1) ? order : -order;
  }

  private boolean acceptsTies(int field) {
    return fields.get(field).operator().accepts(0);
  }

  /** The first tuple that differs from this one in one of so many fields. */
  private long runEnd(long from, long to, int count) {
    for (long tuple = from + 1; tuple < to; tuple++) {
      inquiry.execution().check();
      for (int field = 0; field < count; field++) {
        if (tuples.compare(from, tuple, field) != 0) {
          return tuple;
        }
      }
    }
    return to;
  }

  private void removeAll(long from, long to, Marks removed) {
    removed.addAll(LongStream.range(from, to).mapToInt(tuples::id));
  }

  private void keepMostFrequent(long groupFrom, long groupTo, Marks removed) {
    long bestFrom = groupFrom;
    long bestSize = 0;
    for (long from = groupFrom, to; from < groupTo; from = to) {
      to = runEnd(from, groupTo, fields.size());
      if (to - from > bestSize
          || (to - from == bestSize && tuples.id(from) < tuples.id(bestFrom))) {
        bestFrom = from;
        bestSize = to - from;
      }
    }
    removeAll(groupFrom, bestFrom, removed);
    removeAll(bestFrom + bestSize, groupTo, removed);
  }

  private void keepLongestChain(long from, long to, Marks removed) {
    int y = equalities + 1;
    int least = acceptsTies(y) ? 1 : 0;
    int longest = 0;
    try (SpilledLongs ends = new SpilledLongs(inquiry.budget().folder())) {
      while (ends.size() < to - from) {
        ends.add(0);
      }
      ends.map();
      for (long tuple = from; tuple < to; tuple++) {
        inquiry.execution().check();
        // The number of chains that this tuple can extend. Their ends descend.
        int length = longest;
        if (longest > 0 && rising(ends.get(longest - 1), tuple, y) < least) {
          length = 0;
          for (int high = longest - 1; length < high; ) {
            int middle = (length + high) >>> 1;
            if (rising(ends.get(middle), tuple, y) >= least) {
              length = middle + 1;
            } else {
              high = middle;
            }
          }
        }
        ends.set(length, tuple);
        tuples.setNote(tuple, length);
        longest = Math.max(longest, length + 1);
      }
    }
    long keptAfter = to;
    for (long tuple = to - 1, wanted = longest - 1L; wanted >= 0; tuple--) {
      if (tuples.note(tuple) == wanted) {
        if (tuple + 1 < keptAfter) {
          removeAll(tuple + 1, keptAfter, removed);
        }
        keptAfter = tuple;
        wanted--;
      }
    }
    removeAll(from, keptAfter, removed);
  }

  @Override
  public void close() {
    tuples.close();
  }
}
