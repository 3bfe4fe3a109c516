package org.rapidash.verify.external;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.support.Bitmap;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
import org.rapidash.verify.block.BlockPairs;
import org.rapidash.verify.block.BlockPairs.Violating;
import org.rapidash.verify.block.Blocking;
import org.rapidash.verify.block.Summary;
import org.rapidash.verify.plan.Plan;

/**
 * The pairs between the blocks of one large group.
 *
 * <p>The blocks' extremes decide most pairs of blocks, and two blocks that they leave open are
 * loaded together. That would take quadratic time where many are left open, as scattered outliers
 * cause. So the square of block pairs is halved until the ranged join holds throughout a rectangle.
 * The rectangle's rows are then spilled again, cut by the next join. That is the kernels' divide
 * and conquer, with a factor of log B for each join among B blocks.
 */
final class SplitGroup {
  /** Spilling a block again costs about as much as this many meetings. */
  private static final int MEETINGS_PER_SPILL = 2;

  /** The pairs with s from the group's blocks {@code [sFrom, sTo)}, and t likewise. */
  private record Rectangle(int sFrom, int sTo, int tFrom, int tTo) {
    int sBlocks() {
      return sTo - sFrom;
    }

    int tBlocks() {
      return tTo - tFrom;
    }

    long area() {
      return (long) sBlocks() * tBlocks();
    }

    List<Rectangle> halves() {
      int s = (sFrom + sTo) >>> 1;
      int t = (tFrom + tTo) >>> 1;
      return sBlocks() >= tBlocks()
          ? List.of(new Rectangle(sFrom, s, tFrom, tTo), new Rectangle(s, sTo, tFrom, tTo))
          : List.of(new Rectangle(sFrom, sTo, tFrom, t), new Rectangle(sFrom, sTo, t, tTo));
    }
  }

  private record Summarised(
      Summary summary, Relation extremes, Visitor.Members s, Visitor.Members t) {}

  private final Blocks owner;
  private final Spill spill;
  private final int first;

  /** Null for a block that is empty, or has not been loaded. */
  private final Summarised[] blocks;

  SplitGroup(Blocks owner, Blocking.Group group) {
    this.owner = owner;
    spill = owner.spill;
    first = group.from();
    blocks = new Summarised[group.to() - first];
  }

  /** Notes a loaded block, if it is one of this group's. */
  void summarise(Constraint rule, int block, RowBuffer rows, Plan plan) {
    if (block < first || block >= first + blocks.length || blocks[block - first] != null) {
      return;
    }
    Summary summary = Summary.of(rule, plan);
    RowBuffer extremes = spill.newBuffer();
    extremes.add(rows, summary.extremes());
    blocks[block - first] =
        new Summarised(
            summary,
            extremes.table(),
            members(block, rows, RowBuffer.AS_S),
            members(block, rows, RowBuffer.AS_T));
  }

  private Visitor.Members members(int block, RowBuffer loaded, byte role) {
    Bitmap rows = loaded.having(role);
    int count = rows.count();
    int firstId = count == 0 ? 0 : loaded.ids[rows.next(0, loaded.size())];
    return new Visitor.Members() {
      @Override
      public int count() {
        return count;
      }

      @Override
      public int firstId() {
        return firstId;
      }

      @Override
      public int[] ids() {
        RowBuffer all = spill.newBuffer();
        spill.load(block, all);
        return Arrays.stream(all.having(role).toArray()).map(row -> all.ids[row]).toArray();
      }
    };
  }

  void visit(Inquiry inquiry, Visitor visitor, DoubleConsumer progress) {
    List<Summary> summaries = new ArrayList<>();
    RowBuffer extremes = spill.newBuffer();
    for (Summarised block : blocks) {
      summaries.add(block == null ? new Summary(0, 0, new int[0]) : block.summary());
      if (block != null) {
        extremes.addAll(block.extremes(), 0);
      }
    }
    BlockPairs pairs =
        new BlockPairs(inquiry.rule(), summaries, extremes.table(), inquiry.execution());
    new Pass(inquiry, visitor, pairs)
        .divide(new Rectangle(0, blocks.length, 0, blocks.length), progress);
  }

  private void load(int block, byte role, RowBuffer out) {
    int start = out.size();
    spill.load(first + block, out);
    out.keepRoles(start, out.size(), role);
  }

  private final class Pass {
    private final Inquiry inquiry;
    private final Visitor visitor;
    private final BlockPairs pairs;

    Pass(Inquiry inquiry, Visitor visitor, BlockPairs pairs) {
      this.inquiry = inquiry;
      this.visitor = visitor;
      this.pairs = pairs;
    }

    void divide(Rectangle part, DoubleConsumer progress) {
      if (visitor.isDone()) {
        return;
      }
      long few = (long) MEETINGS_PER_SPILL * (part.sBlocks() + part.tBlocks());
      if (owner.ranged.size() < 2 || undecided(part, few) <= few) {
        meetInTurn(part, progress);
      } else if (rangedJoinHolds(part)) {
        List<Join> others = owner.ranged.subList(1, owner.ranged.size());
        try (Blocks again = new Blocks(inquiry, owner.like, new Rows(part), others, progress)) {
          again.visitAll(inquiry, visitor);
        }
      } else {
        divide(part.halves().get(0), Inquiry.stage(progress, 0, 0.5));
        divide(part.halves().get(1), Inquiry.stage(progress, 0.5, 1));
      }
    }

    private Violating judge(int s, int t) {
      return s == t ? Violating.NONE : pairs.judge(s, t);
    }

    /** Stops counting soon after the limit. */
    private long undecided(Rectangle part, long limit) {
      long count = 0;
      for (int s = part.sFrom(); s < part.sTo() && count <= limit; s++) {
        inquiry.execution().check();
        for (int t = part.tFrom(); t < part.tTo(); t++) {
          count += judge(s, t) == Violating.UNKNOWN ? 1 : 0;
        }
      }
      return count;
    }

    private boolean rangedJoinHolds(Rectangle part) {
      int join = inquiry.joins().indexOf(owner.ranged.get(0));
      for (int s = part.sFrom(); s < part.sTo(); s++) {
        for (int t = part.tFrom(); t < part.tTo(); t++) {
          if (s == t || (pairs.pairs(s, t) > 0 && pairs.judge(s, t, join) != Violating.ALL)) {
            return false;
          }
        }
      }
      return true;
    }

    private void meetInTurn(Rectangle part, DoubleConsumer progress) {
      inquiry.forEach(
          part.area(),
          spill::newBuffer,
          (rows, index) -> {
            int s = part.sFrom() + (int) (index / part.tBlocks());
            int t = part.tFrom() + (int) (index % part.tBlocks());
            Violating violating = judge(s, t);
            if (violating == Violating.ALL) {
              synchronized (this) {
                visitor.allViolate(blocks[s].s(), blocks[t].t());
              }
            } else if (violating == Violating.UNKNOWN) {
              rows.truncate(0).reserve(spill.size(first + s) + spill.size(first + t));
              load(s, RowBuffer.AS_S, rows);
              load(t, RowBuffer.AS_T, rows);
              visitor.meet(Blocks.byRoles(inquiry, rows));
              progress.accept((index + 1.0) / part.area());
            }
            return !visitor.isDone();
          });
    }
  }

  /** The blocks of a rectangle off the diagonal, as the input of a second spill. */
  private final class Rows implements Spill.Input {
    private final Rectangle part;

    Rows(Rectangle part) {
      this.part = part;
    }

    private int block(int chunk) {
      return chunk < part.sBlocks() ? part.sFrom() + chunk : part.tFrom() + chunk - part.sBlocks();
    }

    @Override
    public long rows() {
      return IntStream.range(0, chunks()).mapToLong(i -> spill.size(first + block(i))).sum();
    }

    @Override
    public int chunks() {
      return part.sBlocks() + part.tBlocks();
    }

    @Override
    public void load(int chunk, RowBuffer out) {
      byte role = chunk < part.sBlocks() ? RowBuffer.AS_S : RowBuffer.AS_T;
      SplitGroup.this.load(block(chunk), role, out);
    }

    @Override
    public void sample(int wanted, RowBuffer out) {
      double share = (double) wanted / rows();
      RowBuffer rows = spill.newBuffer();
      for (int chunk = 0; chunk < chunks(); chunk++) {
        load(chunk, rows.truncate(0));
        out.add(rows, Sampling.rows(rows.size(), (int) Math.ceil(share * rows.size())));
      }
    }
  }
}
