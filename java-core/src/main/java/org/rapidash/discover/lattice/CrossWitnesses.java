package org.rapidash.discover.lattice;

import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Side;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;

/**
 * Verifies candidates that compare different columns, on the rows that could take part.
 *
 * <p>Such a candidate mostly holds, or nearly holds, because its columns meet in few rows. Which
 * rows can satisfy a predicate is worked out once, for all candidates that have it. Semi-joins thin
 * out what those sets have in common, and only the rest is partitioned.
 */
final class CrossWitnesses {
  /** On fewer rows a plain verification costs as little. */
  private static final int MIN_ROWS = 1 << 14;

  /** A copy of more than this share of the rows costs more than the table's own codes save. */
  private static final int COPIED_SHARE = 8;

  /** This share of the rows is tried before a column is encoded. */
  private static final int HEAD_SHARE = 32;

  /** Where many rows remain, the rule is nearly always false, as so many of each side show. */
  private static final int TRIED_ROWS = 1 << 6;

  /** The rows that may stand for s and for t in a violation. */
  private record Sides(Bitmap s, Bitmap t) {
    Bitmap of(Side side) {
      return side == Side.S ? s : t;
    }

    Sides with(Side side, Bitmap rows) {
      return side == Side.S ? new Sides(rows, t) : new Sides(s, rows);
    }
  }

  private final PredicateSpace space;
  private final Relation table;
  private final NullMode nulls;
  private final Verifier verifier;
  private final Execution execution;

  CrossWitnesses(
      PredicateSpace space,
      Relation table,
      NullMode nulls,
      Verifier verifier,
      Execution execution) {
    this.space = space;
    this.table = table;
    this.nulls = nulls;
    this.verifier = verifier;
    this.execution = execution;
  }

  boolean suits(Candidate candidate, Constraint rule) {
    boolean crosses = false;
    for (int i = 0; i < candidate.size(); i++) {
      crosses |= space.get(candidate.comparison(i)).twin() != candidate.comparison(i);
    }
    return crosses && !rule.isRowRule() && table.rows() >= execution.threshold(MIN_ROWS);
  }

  Optional<Pair> find(Candidate candidate, Constraint rule) {
    if (!isEncoded(candidate)) {
      Relation head = table.head(Math.max(2, table.rows() / execution.threshold(HEAD_SHARE)));
      Optional<Pair> early = new Verifier(head, nulls, execution).witness(rule);
      if (early.isPresent()) {
        return early;
      }
    }
    Plan plan = verifier.plan(rule);
    Bitmap s = plan.sRows().toBitmap(table.rows());
    Bitmap t = plan.tRows().toBitmap(table.rows());
    for (int i = 0; i < candidate.size(); i++) {
      Comparison comparison = space.get(candidate.comparison(i));
      if (comparison.isLink() && comparison.operator(candidate.forbidden(i)) != Operator.NE) {
        Candidate alone = candidate.only(i);
        s = s.and(satisfying(alone, Side.S));
        t = t.and(satisfying(alone, Side.T));
      }
    }
    return find(new SemiJoin(plan), new Sides(s, t), rule);
  }

  /** The first rows of the larger side that may have a partner mostly show a violation. */
  private Optional<Pair> find(SemiJoin join, Sides sides, Constraint rule) {
    Side larger = sides.s().count() < sides.t().count() ? Side.T : Side.S;
    Bitmap others = sides.of(larger.other());
    int tried = execution.threshold(TRIED_ROWS);
    Bitmap some = others.isEmpty() ? others : join.first(larger, sides.of(larger), others, tried);
    if (some.isEmpty()) {
      return Optional.empty();
    }
    Optional<Pair> found =
        among(union(some, join.first(larger.other(), others, some, tried)), rule);
    if (found.isPresent()) {
      return found;
    }
    Sides left = thinOut(join, some.count() < tried ? sides.with(larger, some) : sides);
    if (left.s().isEmpty() || left.t().isEmpty()) {
      return Optional.empty();
    }
    Bitmap rows = union(left.s(), left.t());
    return isFew(rows.count()) ? among(rows, rule) : verifier.witness(rule);
  }

  private boolean isEncoded(Candidate candidate) {
    for (int i = 0; i < candidate.size(); i++) {
      Comparison comparison = space.get(candidate.comparison(i));
      if (comparison.isLink()
          && table.peekEncoding(comparison.operands(table, execution), false) == null) {
        return false;
      }
    }
    return true;
  }

  /** The rows that may stand for one side in a pair that satisfies a single predicate. */
  private Bitmap satisfying(Candidate predicate, Side side) {
    Candidate canonical = space.canonical(predicate);
    if (!canonical.equals(predicate)) {
      return satisfying(canonical, side.other());
    }
    Constraint alone = space.rule(predicate);
    return table.selection(
        List.of(alone.predicates(), side, nulls),
        execution,
        () -> {
          Plan plan = verifier.plan(alone);
          Bitmap s = plan.sRows().toBitmap(table.rows());
          Bitmap t = plan.tRows().toBitmap(table.rows());
          return new SemiJoin(plan).narrow(side, side == Side.S ? s : t, side == Side.S ? t : s);
        });
  }

  /** Each side narrows the other, the smaller first, while that halves the rows. */
  private static Sides thinOut(SemiJoin join, Sides sides) {
    Bitmap s = sides.s();
    Bitmap t = sides.t();
    Side next = s.count() < t.count() ? Side.T : Side.S;
    for (int step = 0; !s.isEmpty() && !t.isEmpty(); step++, next = next.other()) {
      int before = (next == Side.S ? s : t).count();
      if (next == Side.S) {
        s = join.narrow(next, s, t);
      } else {
        t = join.narrow(next, t, s);
      }
      if (step > 0 && (next == Side.S ? s : t).count() > before / 2) {
        break;
      }
    }
    return new Sides(s, t);
  }

  private boolean isFew(int rows) {
    return rows <= table.rows() / execution.threshold(COPIED_SHARE);
  }

  private Optional<Pair> among(Bitmap selected, Constraint rule) {
    int[] rows = selected.toArray();
    return new Verifier(table.take(rows), nulls, execution)
        .witness(rule)
        .map(pair -> pair.among(rows));
  }

  private static Bitmap union(Bitmap first, Bitmap second) {
    return first.complement().and(second.complement()).complement();
  }
}
