package org.rapidash.verify.external;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.IntPredicate;
import org.rapidash.constraint.Join;
import org.rapidash.table.Relation;
import org.rapidash.verify.block.Blocking;
import org.rapidash.verify.plan.Plan;

/**
 * Shows a {@link Visitor} all pairs of a table that does not fit in memory: those within each block
 * of a {@link Spill}, and then those between the blocks of each {@link SplitGroup}.
 *
 * <p>A block is closed if none of its rows has a partner elsewhere. All others are open.
 */
final class Blocks implements AutoCloseable {
  /** Of the whole work, roughly. */
  private static final double SPILLING_SHARE = 0.4;

  final Relation like;
  final Spill spill;

  /** The joins by which rows may be cut into ranges. The first one has been used here. */
  final List<Join> ranged;

  /** False for the blocks of a second spill, which has each row for one side only. */
  private final boolean isTable;

  private final BitSet split = new BitSet();
  private final List<SplitGroup> groups = new ArrayList<>();
  private final boolean hasMirroredGroups;
  private final DoubleConsumer progress;

  static Blocks of(Inquiry inquiry, Relation table, DoubleConsumer progress) {
    List<Join> ranged = Blocking.rangedJoins(inquiry.rule());
    return new Blocks(inquiry, table, new TableInput(inquiry, table), ranged, progress);
  }

  Blocks(
      Inquiry inquiry,
      Relation like,
      Spill.Input input,
      List<Join> ranged,
      DoubleConsumer progress) {
    this.like = like;
    this.ranged = ranged;
    this.progress = Inquiry.stage(progress, SPILLING_SHARE, 1);
    isTable = input instanceof TableInput;
    hasMirroredGroups = inquiry.hasMirroredGroups();
    String column = ranged.isEmpty() ? null : Blocking.rangedColumn(ranged.get(0));
    spill = new Spill(inquiry, like, input, column, Inquiry.stage(progress, 0, SPILLING_SHARE));
    for (Blocking.Group group : spill.blocking().splitGroups()) {
      split.set(group.from(), group.to());
      groups.add(new SplitGroup(this, group));
    }
  }

  void visitAll(Inquiry inquiry, Visitor visitor) {
    visit(inquiry, visitor, block -> true, progress);
  }

  void visitOpen(Inquiry inquiry, Visitor visitor) {
    visit(inquiry, visitor, block -> !isClosed(block), share -> {});
  }

  void forEachClosed(Inquiry inquiry, Consumer<Meeting> visit) {
    forEachBlock(inquiry, this::isClosed, visit);
  }

  /** Shows the open blocks one by one, each with itself. */
  void forEachOpen(Inquiry inquiry, Consumer<Meeting> visit) {
    forEachBlock(inquiry.serial(), block -> !isClosed(block), visit);
  }

  private void forEachBlock(Inquiry inquiry, IntPredicate wanted, Consumer<Meeting> visit) {
    inquiry.forEach(
        spill.blocking().blocks(),
        spill::newBuffer,
        (rows, block) -> {
          if (wanted.test((int) block) && spill.size((int) block) > 0) {
            visit.accept(within(inquiry, (int) block, rows));
          }
          return true;
        });
  }

  private boolean isClosed(int block) {
    return hasMirroredGroups && !split.get(block);
  }

  private void visit(Inquiry inquiry, Visitor visitor, IntPredicate wanted, DoubleConsumer done) {
    int blocks = spill.blocking().blocks();
    double withinShare = 1 - 0.6 * split.cardinality() / blocks;
    inquiry.forEach(
        blocks,
        spill::newBuffer,
        (rows, index) -> {
          int block = (int) index;
          if (wanted.test(block) && spill.size(block) > 0) {
            Meeting meeting = within(inquiry, block, rows);
            visitor.meet(meeting);
            groups.forEach(group -> group.summarise(inquiry.rule(), block, rows, meeting.plan()));
          }
          done.accept(withinShare * (block + 1) / blocks);
          return !visitor.isDone();
        });
    double step = (1 - withinShare) / groups.size();
    for (int i = 0; i < groups.size() && !visitor.isDone(); i++) {
      double from = withinShare + i * step;
      groups.get(i).visit(inquiry, visitor, Inquiry.stage(done, from, from + step));
    }
  }

  private Meeting within(Inquiry inquiry, int block, RowBuffer rows) {
    spill.load(block, rows.truncate(0));
    return isTable && hasMirroredGroups
        ? new Meeting(inquiry.plan(rows.table()), rows.ids, true)
        : byRoles(inquiry, rows);
  }

  /** The meeting in which each row stands for the sides that the buffer allows it. */
  static Meeting byRoles(Inquiry inquiry, RowBuffer rows) {
    Plan plan = inquiry.plan(rows.table());
    return new Meeting(
        plan.restrict(rows.having(RowBuffer.AS_S), rows.having(RowBuffer.AS_T)), rows.ids, false);
  }

  @Override
  public void close() {
    spill.close();
  }
}
