package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Side;
import org.rapidash.support.Bitmap;
import org.rapidash.table.Codes;
import org.rapidash.table.Encoding;
import org.rapidash.table.Hashing;
import org.rapidash.table.Operands;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Drops the rows of one side of a plan that can have no partner on the other. It keeps every row
 * that is in a violation, and may keep more.
 *
 * <p>The partners go into buckets by their equalities, and a bucket keeps its extreme for one
 * inequality. One pass over each side; a long for each bucket.
 */
final class SemiJoin {
  /** Few enough rows share a bucket by chance, and the buckets stay near the cache. */
  private static final int BUCKETS_PER_PARTNER = 8;

  private static final int MAX_BUCKETS = 1 << 16;

  private static final int BLOCK = 1 << 9;

  /** No row has this rank, since codes avoid the ends of a long. */
  private static final long NO_PARTNER = Long.MIN_VALUE;

  private final Plan plan;
  private final List<Encoding> equalities = new ArrayList<>();
  private final int[] rows = new int[BLOCK + Long.SIZE];
  private final long[] codes = new long[rows.length];
  private final long[] hashes = new long[rows.length];

  SemiJoin(Plan plan) {
    this.plan = plan;
    for (Operands equality : plan.equalities()) {
      equalities.add(plan.table().encoding(equality, false, plan.execution()));
    }
  }

  /** Those of a side's rows that may violate the rule with one of these of the other side. */
  Bitmap narrow(Side side, Bitmap own, Bitmap partners) {
    List<Link> inequalities = plan.links().stream().filter(Link::isInequality).toList();
    Bitmap kept = inequalities.isEmpty() ? narrow(side, own, partners, null) : own;
    for (Link link : inequalities) {
      kept = narrow(side, kept, partners, link);
    }
    return kept;
  }

  /** Without a link, any partner in the bucket will do. */
  private Bitmap narrow(Side side, Bitmap own, Bitmap partners, Link link) {
    // Codes are inverted where needed, so that a row looks for a greater partner.
    boolean rises =
        link == null || (link.operator() == Operator.LT || link.operator() == Operator.LE);
    long invert = link == null || rises == (side == Side.S) ? 0 : -1;
    int slack = link == null || link.acceptsTies() ? 1 : 0;
    long[] greatest = new long[buckets(partners)];
    Arrays.fill(greatest, NO_PARTNER);
    int mask = greatest.length - 1;
    forEachBlock(
        side.other(),
        partners,
        link,
        size -> {
          for (int i = 0; i < size; i++) {
            int bucket = (int) hashes[i] & mask;
            greatest[bucket] = Math.max(greatest[bucket], codes[i] ^ invert);
          }
        });
    Bitmap kept = new Bitmap(plan.rows());
    long[] words = kept.words();
    forEachBlock(
        side,
        own,
        link,
        size -> {
          for (int i = 0; i < size; i++) {
            if (greatest[(int) hashes[i] & mask] > (codes[i] ^ invert) - slack) {
              words[rows[i] >>> 6] |= 1L << rows[i];
            }
          }
        });
    return kept;
  }

  private int buckets(Bitmap partners) {
    if (equalities.isEmpty()) {
      return 1;
    }
    long keys = 1;
    for (Encoding equality : equalities) {
      keys =
          Math.min(MAX_BUCKETS, equality.s().isDense() ? keys * equality.s().size() : MAX_BUCKETS);
    }
    long wanted = BUCKETS_PER_PARTNER * Math.min(keys, partners.count() + 1L);
    return Integer.highestOneBit((int) Math.min(plan.execution().threshold(MAX_BUCKETS), wanted));
  }

  /** Fills the buffers with some rows, their hashes and their codes, and passes on how many. */
  private void forEachBlock(Side side, Bitmap selected, Link link, IntConsumer task) {
    Codes ranks = link == null ? null : codesOf(plan.encoding(link), side);
    long[] words = selected.words();
    for (int word = 0; word < words.length; ) {
      plan.execution().check();
      int size = 0;
      for (; word < words.length && size < BLOCK; word++) {
        for (long rest = words[word]; rest != 0; rest &= rest - 1) {
          rows[size++] = Long.SIZE * word + Long.numberOfTrailingZeros(rest);
        }
      }
      Arrays.fill(hashes, 0, size, 0);
      for (Encoding equality : equalities) {
        codesOf(equality, side).gather(rows, 0, size, codes, 0);
        for (int i = 0; i < size; i++) {
          hashes[i] = Hashing.combine(hashes[i], codes[i]);
        }
      }
      if (ranks == null) {
        Arrays.fill(codes, 0, size, 0);
      } else {
        ranks.gather(rows, 0, size, codes, 0);
      }
      task.accept(size);
    }
  }

  private static Codes codesOf(Encoding encoding, Side side) {
    return side == Side.S ? encoding.s() : encoding.t();
  }
}
