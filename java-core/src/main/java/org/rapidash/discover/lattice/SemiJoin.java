package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
  private static final int WORDS_PER_PARTNER = 8;

  private static final int MAX_WORDS = 1 << 16;

  private static final int BLOCK = 1 << 9;

  /** No row has this rank, since codes avoid the ends of a long. */
  private static final long NO_PARTNER = Long.MIN_VALUE;

  private final Plan plan;
  private final List<Encoding> equalities = new ArrayList<>();
  private final int[] rows = new int[BLOCK + Long.SIZE];
  private final long[] codes = new long[rows.length];
  private final long[] hashes = new long[rows.length];
  private final int[] places = new int[rows.length];
  private int size;

  /** How many combinations the equalities' codes have, up to the greatest int. */
  private final long keys;

  SemiJoin(Plan plan) {
    this.plan = plan;
    long product = 1;
    for (Operands equality : plan.equalities()) {
      Encoding encoding = plan.table().encoding(equality, false, plan.execution());
      equalities.add(encoding);
      int size = encoding.s().isDense() ? encoding.s().size() : Integer.MAX_VALUE;
      product = Math.min(Integer.MAX_VALUE, product * size);
    }
    keys = product;
  }

  /** Those of a side's rows that may violate the rule with one of these of the other side. */
  Bitmap narrow(Side side, Bitmap own, Bitmap partners) {
    return first(side, own, partners, Integer.MAX_VALUE);
  }

  /** The same, but no more than so many. */
  Bitmap first(Side side, Bitmap own, Bitmap partners, int limit) {
    List<Link> inequalities = plan.links().stream().filter(Link::isInequality).toList();
    Bitmap kept = inequalities.isEmpty() ? withAnyPartner(side, own, partners, limit) : own;
    for (int i = 0; i < inequalities.size(); i++) {
      int most = i == inequalities.size() - 1 ? limit : Integer.MAX_VALUE;
      kept = withGreaterPartner(side, kept, partners, inequalities.get(i), most);
    }
    return kept;
  }

  /** Without an inequality any partner in the bucket will do, so a bucket is one bit. */
  private Bitmap withAnyPartner(Side side, Bitmap own, Bitmap partners, int limit) {
    int buckets = buckets(partners, Long.SIZE);
    Bitmap filled = new Bitmap(buckets);
    for (int word = 0; word < partners.words().length; ) {
      word = load(side.other(), partners, word, null, buckets);
      for (int i = 0; i < size; i++) {
        filled.set(places[i]);
      }
    }
    Bitmap kept = new Bitmap(plan.rows());
    for (int word = 0, room = limit; word < own.words().length && room > 0; ) {
      word = load(side, own, word, null, buckets);
      for (int i = 0; i < size; i++) {
        if (filled.get(places[i]) && room-- > 0) {
          kept.set(rows[i]);
        }
      }
    }
    return kept;
  }

  private Bitmap withGreaterPartner(Side side, Bitmap own, Bitmap partners, Link link, int limit) {
    // Codes are inverted where needed, so that a row looks for a greater partner.
    boolean rises = link.operator() == Operator.LT || link.operator() == Operator.LE;
    long invert = rises == (side == Side.S) ? 0 : -1;
    int slack = link.acceptsTies() ? 1 : 0;
    Encoding ranks = plan.encoding(link);
    long[] greatest = new long[buckets(partners, 1)];
    Arrays.fill(greatest, NO_PARTNER);
    for (int word = 0; word < partners.words().length; ) {
      word = load(side.other(), partners, word, ranks, greatest.length);
      for (int i = 0; i < size; i++) {
        if ((codes[i] ^ invert) > greatest[places[i]]) {
          greatest[places[i]] = codes[i] ^ invert;
        }
      }
    }
    Bitmap kept = new Bitmap(plan.rows());
    for (int word = 0, room = limit; word < own.words().length && room > 0; ) {
      word = load(side, own, word, ranks, greatest.length);
      for (int i = 0; i < size; i++) {
        if (greatest[places[i]] > (codes[i] ^ invert) - slack && room-- > 0) {
          kept.set(rows[i]);
        }
      }
    }
    return kept;
  }

  /** One for each key where they fit, and otherwise a smaller power of two. */
  private int buckets(Bitmap partners, int perWord) {
    int most = perWord * plan.execution().threshold(MAX_WORDS);
    if (keys <= most) {
      return (int) keys;
    }
    long wanted = (long) perWord * WORDS_PER_PARTNER * (partners.count() + 1L);
    return Integer.highestOneBit((int) Math.min(most, wanted));
  }

  /**
   * Fills the buffers with the rows of some words, their buckets and, unless null, their ranks.
   * Returns the next word.
   */
  private int load(Side side, Bitmap selected, int firstWord, Encoding ranks, int buckets) {
    plan.execution().check();
    long[] words = selected.words();
    int word = firstWord;
    int count = 0;
    for (; word < words.length && count < BLOCK; word++) {
      for (long rest = words[word]; rest != 0; rest &= rest - 1) {
        rows[count++] = Long.SIZE * word + Long.numberOfTrailingZeros(rest);
      }
    }
    size = count;
    for (int index = 0; index < equalities.size(); index++) {
      Codes own = codesOf(equalities.get(index), side);
      own.gather(rows, 0, size, codes, 0);
      if (buckets == keys) {
        addDigits(index == 0 ? 0 : own.size());
      } else {
        addToHashes(index == 0 ? 0 : -1, buckets - 1);
      }
    }
    if (ranks != null) {
      codesOf(ranks, side).gather(rows, 0, size, codes, 0);
    }
    return word;
  }

  private void addDigits(int base) {
    for (int i = 0; i < size; i++) {
      places[i] = base * places[i] + (int) codes[i];
    }
  }

  private void addToHashes(long kept, int mask) {
    for (int i = 0; i < size; i++) {
      hashes[i] = Hashing.combine(hashes[i] & kept, codes[i]);
      places[i] = (int) hashes[i] & mask;
    }
  }

  private static Codes codesOf(Encoding encoding, Side side) {
    return side == Side.S ? encoding.s() : encoding.t();
  }
}
