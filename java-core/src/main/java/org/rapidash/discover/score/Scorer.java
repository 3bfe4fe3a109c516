package org.rapidash.discover.score;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToLongFunction;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Side;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.KeyChance;
import org.rapidash.discover.score.PairCounts.Effort;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;
import org.rapidash.support.Lazy;
import org.rapidash.table.Column;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;

/**
 * Tells rules from coincidences, after Martin et al. (2025).
 *
 * <p>Let c(X) count the pairs that satisfy X. If a predicate p depended only on a proper subset S
 * of the others, P, the rule would have about c(P) c(S, p) / c(S) violations. The least such
 * estimate is set against a threshold that grows with the number of candidates. Pairs are not
 * independent draws, so a symmetric rule's are halved, and there are never more than the rows that
 * P and p would have in common. Only rows with values in all the rule's columns count.
 */
public final class Scorer {
  /** Up to this many predicates, every quick estimate is made even after one has failed. */
  private static final int SHORT_RULE = 3;

  /** The rows that show the precision and the spread of a key. */
  private static final int KEY_ROWS = 1 << 11;

  private final PredicateSpace space;
  private final Relation table;
  private final Population population;
  private final NullMode nulls;
  private final Execution execution;
  private final RowRuleScorer rowRules;
  private final ToLongFunction<Candidate> knownCounts;
  private final Lazy<PairCounts> counts = new Lazy<>();

  /**
   * {@code knownCounts} gives a candidate's exact number of pairs where that is at hand, else -1.
   */
  public Scorer(
      PredicateSpace space,
      Relation table,
      Population population,
      NullMode nulls,
      RowRuleScorer rowRules,
      ToLongFunction<Candidate> knownCounts,
      Execution execution) {
    this.knownCounts = knownCounts;
    this.space = space;
    this.table = table;
    this.population = population;
    this.nulls = nulls;
    this.rowRules = rowRules;
    this.execution = execution;
  }

  public Score score(Candidate candidate, Constraint rule, long exceptions) {
    if (candidate.size() > 1) {
      Score score = new Trial(candidate).run(exceptions);
      return rule.isRowRule()
          ? new Score(score.expectedViolations() / (table.rows() - 1), score.meaningful())
          : score;
    }
    Comparison comparison = space.get(candidate.comparison(0));
    if (!comparison.isLink()) {
      return rowRules.score(comparison, candidate.forbidden(0), exceptions);
    }
    Operands operands = comparison.operands(table, execution);
    Operator operator = comparison.operator(candidate.forbidden(0));
    // A column that is nearly one value passes only because the tolerance swallows the rest.
    if (!operands.isOneColumn() || (exceptions > 0 && operator != Operator.EQ)) {
      return new Score(0, false);
    }
    int shown = operands.s().present(execution).count(table.rows());
    boolean isLuck = operator == Operator.EQ && !isUniqueByDesign(comparison, exceptions);
    return Score.ofFact(isLuck || exceptions > Score.TOLERATED_SHARE * shown ? 0 : shown);
  }

  /** Whoever calls a number unordered says that it is a label. */
  private boolean isUniqueByDesign(Comparison comparison, long exceptions) {
    if (!comparison.ordered()) {
      return true;
    }
    String name = comparison.left().column();
    Relation known = population.sample();
    Column part = known.column(name).take(Sampling.rows(known.rows(), KEY_ROWS));
    return KeyChance.isDesigned(
        new Feature(name, part, execution),
        (double) population.rows() / part.rows(),
        (double) exceptions / table.rows());
  }

  /** The scoring of one rule. */
  private final class Trial {
    private final Candidate rule;
    private final PairCounts counts =
        Scorer.this.counts.get(
            execution, () -> new PairCounts(space, table, nulls, knownCounts, execution));
    private final boolean[] mayBeMissing;
    private final double independent;
    private final double needed;
    private double least = Double.POSITIVE_INFINITY;

    Trial(Candidate rule) {
      this.rule = rule;
      double logCandidates = 0;
      mayBeMissing = new boolean[rule.size()];
      for (int i = 0; i < rule.size(); i++) {
        // Each further predicate has a choice of comparisons, and about three operators.
        logCandidates += Math.log(3.0 * (space.size() - i) / (i + 1));
        if (nulls == NullMode.SKIP) {
          Operands operands = space.get(rule.comparison(i)).operands(table, execution);
          mayBeMissing[i] =
              operands.s().hasMissing(execution) || operands.t().hasMissing(execution);
        }
      }
      independent = Score.threshold(logCandidates);
      needed = space.swapped(rule).equals(rule) ? 2 * independent : independent;
    }

    Score run(long exceptions) {
      List<Integer> order = new ArrayList<>();
      for (int p = 0; p < rule.size(); p++) {
        order.add(p);
      }
      // Leaving out an equality needs other groups than those that the rule was verified on.
      order.sort(
          Comparator.<Integer, Boolean>comparing(p -> space.groups(rule, p))
              .thenComparingDouble(p -> measure(i -> i == p, 0, Effort.GLANCE).pairs()));
      // A long rule nearly always fails an early estimate, so glances at all would be wasted.
      boolean glances = rule.size() <= SHORT_RULE || counts.samplesRows();
      for (Effort effort : glances ? List.of(Effort.values()) : List.of(Effort.FULL)) {
        for (boolean conditional : new boolean[] {false, true}) {
          boolean triesAll = effort == Effort.GLANCE && rule.size() <= SHORT_RULE;
          for (int i = 0; i < order.size() && (triesAll || least >= needed); i++) {
            for (IntPredicate given : explanations(order.get(i), conditional)) {
              if (triesAll || least >= needed) {
                estimate(order.get(i), given, effort);
              }
            }
          }
        }
      }
      boolean meaningful =
          least >= needed
              && (exceptions == 0 || hasFewViolations())
              && order.stream().allMatch(this::involvesManyRows);
      return new Score(least, meaningful);
    }

    /** The subsets S for one p: the empty one, or else the smallest and the largest others. */
    private List<IntPredicate> explanations(int p, boolean conditional) {
      List<IntPredicate> subsets = new ArrayList<>();
      if (!conditional) {
        subsets.add(i -> false);
      }
      for (int q = 0; conditional && q < rule.size(); q++) {
        int other = q;
        if (q != p && rule.size() > 2) {
          subsets.add(i -> i == other);
        }
        if (q != p && rule.size() > 3) {
          subsets.add(i -> i != other && i != p);
        }
      }
      return subsets;
    }

    private void estimate(int p, IntPredicate given, Effort effort) {
      Measure condition = measure(given, 0, effort);
      if (!condition.reliable()) {
        return;
      }
      // Each of the other two is refined only as far as it could still lift the product.
      IntPredicate both = i -> i == p || given.test(i);
      double bound = needed * condition.pairs();
      Measure joint = measure(both, 0, Effort.GLANCE);
      Measure others = measure(i -> i != p, bound / joint.atMost(), effort);
      if (!joint.reliable()) {
        joint = measure(both, bound / others.atMost(), effort);
      }
      boolean reliable = joint.reliable() && others.reliable();
      if (reliable || joint.atMost() * others.atMost() < bound) {
        double pairs = condition.pairs();
        least = Math.min(least, pairs == 0 ? 0 : others.pairs() * joint.pairs() / pairs);
      }
    }

    private boolean hasFewViolations() {
      double tolerated = Score.TOLERATED_SHARE * least;
      double violations = measure(i -> true, tolerated, Effort.FULL).pairs();
      return violations <= tolerated && least - 2 * violations >= needed;
    }

    private boolean involvesManyRows(int p) {
      Measure alone = measure(i -> i == p, 0, Effort.FULL);
      Measure others = measure(i -> i != p, 0, Effort.FULL);
      Measure all = measure(i -> false, 0, Effort.FULL);
      int rows = table.rows();
      for (Side side : Side.values()) {
        double common = alone.effectiveRows(side, rows) * others.effectiveRows(side, rows);
        if (common < independent * Math.sqrt(all.pairs())) {
          return false;
        }
      }
      return true;
    }

    /** Measures the chosen predicates. The others only ask for values. */
    private Measure measure(IntPredicate chosen, double negligible, Effort effort) {
      Candidate part = rule;
      for (int i = rule.size() - 1; i >= 0; i--) {
        if (!chosen.test(i)) {
          part = mayBeMissing[i] ? part.withForbidden(i, 0) : part.without(i);
        }
      }
      return counts.measure(part, negligible, effort);
    }
  }
}
