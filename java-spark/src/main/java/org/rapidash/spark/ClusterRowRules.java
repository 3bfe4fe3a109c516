package org.rapidash.spark;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.discover.Found;
import org.rapidash.discover.SearchOptions;
import org.rapidash.discover.score.RowRuleScorer;
import org.rapidash.discover.score.Score;
import org.rapidash.discover.space.ColumnPair;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.SearchColumns;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;

/**
 * Finds the most general comparisons within a row that hold and are meaningful on the whole frame.
 *
 * <p>Such a rule is meaningful if enough rows would break it once a column is shuffled. That number
 * grows with the table, so a search on the sample would miss some. The sample settles the clear
 * cases, and the cluster counts the others exactly.
 */
final class ClusterRowRules {
  /** The masks of forbidden outcomes, with the more general operators first. */
  private static final int[] OPERATORS = {0b001, 0b010, 0b100, 0b011, 0b101, 0b110};

  /** An estimate within this factor of the threshold decides nothing. */
  private static final double DOUBT = 4;

  /** A smaller sample dismisses no rule. */
  private static final int TELLING_ROWS = 1 << 12;

  /** A rule that the known rows allow, and the rows of the sample that would break it. */
  private record Candidate(Comparison comparison, int forbidden, double inSample) {
    Constraint rule() {
      return new Constraint(List.of(comparison.predicate(forbidden)));
    }
  }

  private final Source source;
  private final ClusterVerifier cluster;
  private final NullMode nulls;
  private final Execution execution;
  private final Verifier known;
  private final Verifier sample;
  private final SearchColumns columns;
  private final double threshold;
  private final double rowsPerSampled;

  /** The known rows have a value in every column that has any. */
  ClusterRowRules(Source source, ClusterVerifier cluster, SearchOptions options, Relation rows) {
    this.source = source;
    this.cluster = cluster;
    nulls = options.nulls();
    execution = source.cluster().execution();
    known = new Verifier(rows, nulls, execution);
    sample = new Verifier(source.sample().table(), nulls, execution);
    List<String> filled =
        options.columns().stream().filter(name -> rows.column(name).hasValues(execution)).toList();
    columns = new SearchColumns(rows, filled, options.unordered());
    // That of RowRuleScorer.
    threshold = RowRuleScorer.threshold(filled.size());
    rowsPerSampled = (double) source.rows() / Math.max(1, source.sample().size());
  }

  List<Found> find() {
    List<Candidate> candidates = new ArrayList<>();
    for (int index = 0; index < columns.names().size(); index++) {
      columns.pairsFrom(index, execution).forEach(pair -> addCandidates(pair, candidates));
    }
    Set<Constraint> broken =
        cluster.witnesses(candidates.stream().map(Candidate::rule).toList()).keySet();
    Map<Comparison, Integer> holding = new HashMap<>();
    List<Found> found = new ArrayList<>();
    for (Candidate candidate : candidates) {
      int general = holding.getOrDefault(candidate.comparison(), 0);
      if ((candidate.forbidden() & general) != 0 || broken.contains(candidate.rule())) {
        continue;
      }
      if (Integer.bitCount(candidate.forbidden()) == 1) {
        holding.put(candidate.comparison(), general | candidate.forbidden());
      }
      double expected =
          candidate.inSample() >= DOUBT * threshold
              ? candidate.inSample() * rowsPerSampled
              : shuffled(candidate.comparison(), candidate.forbidden(), cluster::count);
      if (expected >= threshold) {
        found.add(new Found(candidate.rule(), new Score(expected, true), 0));
      }
    }
    return found;
  }

  private void addCandidates(ColumnPair pair, List<Candidate> candidates) {
    Comparison comparison =
        new Comparison(
            new Operand.Cell(Side.S, pair.first()),
            new Operand.Cell(Side.S, pair.second()),
            pair.ordered(),
            -1);
    int sampled = source.sample().size();
    // With twice the root of the table's rows, each expected violation shows as four pairs.
    boolean isTelling = sampled >= Math.max(TELLING_ROWS, 2 * Math.sqrt((double) source.rows()));
    for (int forbidden : OPERATORS) {
      if (forbidden < comparison.outcomes()
          && known.holds(new Constraint(List.of(comparison.predicate(forbidden))))) {
        double inSample = shuffled(comparison, forbidden, sample::count);
        if (!isTelling || inSample * rowsPerSampled >= threshold / DOUBT) {
          candidates.add(new Candidate(comparison, forbidden, inSample));
        }
      }
    }
  }

  /** The rows that would break a rule that holds, if one of its columns were shuffled. */
  private double shuffled(Comparison comparison, int forbidden, ToLongFunction<Constraint> count) {
    Operand.Cell left = comparison.left();
    Operand.Cell right = comparison.right();
    List<Predicate> crossed = new ArrayList<>();
    crossed.add(new Predicate.Compare(left, comparison.operator(forbidden), inT(right)));
    Constraint counted;
    if (nulls == NullMode.SKIP) {
      crossed.addAll(List.of(present(right), present(inT(left))));
      counted = new Constraint(List.of(present(left), present(right)));
    } else {
      counted = new Constraint(List.of(new Predicate.Compare(left, Operator.EQ, left)));
    }
    long pairs = count.applyAsLong(new Constraint(crossed));
    return pairs == 0 ? 0 : (double) pairs / count.applyAsLong(counted);
  }

  private static Operand.Cell inT(Operand.Cell cell) {
    return new Operand.Cell(Side.T, cell.column());
  }

  private static Predicate present(Operand.Cell cell) {
    return new Predicate.IsNull(cell, /* isNegated= */ true);
  }
}
