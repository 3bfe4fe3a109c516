package org.rapidash.learn;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.DoubleConsumer;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Tolerance;
import org.rapidash.discover.Search;
import org.rapidash.discover.column.ColumnRules;
import org.rapidash.discover.condition.ColumnPairs;
import org.rapidash.discover.condition.Conditions;
import org.rapidash.discover.formula.FormulaSearch;
import org.rapidash.discover.group.ConditionalRules;
import org.rapidash.discover.group.GroupRules;
import org.rapidash.discover.group.Singles;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Referee;
import org.rapidash.discover.propose.Selection;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;

/**
 * Learns the few rules of a table that are worth keeping.
 *
 * <p>Each search proposes rules from a sample of bounded size. The {@link Selection} drops those
 * that others explain, and the {@link Referee} verifies the rest on the whole table. So only the
 * rules that are kept cost time that grows with the rows.
 */
public final class Learner {
  private static final int FEW_EXCEPTIONS = 10;
  private static final int USUAL_PREDICATES = 3;

  private final Sample sample;
  private final NullMode nulls;
  private final int maxPredicates;
  private final double mostTolerance;
  private final Leniency leniency;
  private final Selection selection;
  private final Referee referee;
  private final List<Proposal> proposals = new ArrayList<>();
  private List<Referee.Upheld> upheld = List.of();

  /** Null until the groups are needed. */
  private Singles singles;

  /** Without a tolerance, each rule is judged on its own evidence. Bad options fail at once. */
  public Learner(
      Relation table,
      List<String> columns,
      NullMode nulls,
      int maxPredicates,
      OptionalDouble tolerance,
      Execution execution) {
    this(
        sample(table, columns, execution),
        nulls,
        maxPredicates,
        tolerance,
        tolerance.isEmpty() ? Leniency.USUAL : Leniency.of(tolerance.getAsDouble()));
  }

  /** For a table whose groups have been looked at already, and shown how dirty it is. */
  public Learner(Singles singles, Leniency leniency) {
    this(singles.sample(), NullMode.SKIP, USUAL_PREDICATES, OptionalDouble.empty(), leniency);
    this.singles = singles;
  }

  private Learner(
      Sample sample,
      NullMode nulls,
      int maxPredicates,
      OptionalDouble tolerance,
      Leniency leniency) {
    this.sample = sample;
    this.nulls = nulls;
    this.maxPredicates = maxPredicates;
    this.leniency = leniency;
    int rows = sample.table().rows();
    mostTolerance = tolerance.orElse(1);
    selection = new Selection(sample);
    long mostExceptions = tolerance.isEmpty() ? rows : Tolerance.allowedRows(mostTolerance, rows);
    referee = new Referee(sample, nulls, mostExceptions, maxPredicates);
  }

  /** The rows to learn from. Fails unless the table has these columns, and they can be compared. */
  public static Sample sample(Relation table, List<String> columns, Execution execution) {
    Search.requireColumns(table, columns);
    for (String name : columns) {
      if (!table.column(name).type().isSearchable()) {
        throw table.column(name).type().refusal(name);
      }
    }
    return Sample.draw(table, columns.stream().distinct().toList(), List.of(), execution);
  }

  /** Runs to the end, or until it is cancelled. The quickest searches come first. */
  public void run(DoubleConsumer progress) {
    if (sample.rows() < 2) {
      return;
    }
    consider(ColumnRules.find(sample, leniency));
    progress.accept(0.15);
    consider(FormulaSearch.find(sample, leniency));
    progress.accept(0.35);
    singles = singles == null ? new Singles(sample, nulls) : singles;
    consider(GroupRules.find(singles, maxPredicates, leniency));
    progress.accept(0.7);
    List<Proposal> others = new ArrayList<>(ColumnPairs.comparisons(sample, leniency));
    others.addAll(ColumnPairs.offsets(sample, leniency));
    if (maxPredicates >= 2) {
      others.addAll(Conditions.find(sample, leniency));
    }
    progress.accept(0.8);
    if (maxPredicates >= 3) {
      others.addAll(ConditionalRules.find(singles, leniency));
    }
    consider(others);
  }

  /** Drops rules that a larger table refutes. Those that they had displaced get their turn. */
  public void withdraw(Set<Constraint> refuted) {
    referee.withdraw(refuted);
    consider(List.of());
  }

  private void consider(List<Proposal> more) {
    proposals.addAll(more);
    upheld = referee.uphold(proposals, selection);
  }

  /**
   * What has been learnt so far, the most telling first. Rules on the same columns stay together.
   */
  public List<Learnt> rules() {
    return rules(upheld, sample.table().rows());
  }

  /** The same, with exceptions that were counted in a table of so many rows. */
  public List<Learnt> rules(List<Referee.Upheld> upheld, long rows) {
    Map<Set<String>, Double> strengths = new HashMap<>();
    for (Referee.Upheld each : upheld) {
      strengths.merge(columnsOf(each.proposal()), each.proposal().strength(), Math::max);
    }
    Comparator<Proposal> order =
        Comparator.comparingInt((Proposal proposal) -> rank(proposal.form()))
            .thenComparingDouble(
                proposal ->
                    -strengths.get(columnsOf(proposal))
                        * (proposal.form() == Proposal.Form.COLUMN ? 0 : 1))
            .thenComparing(proposal -> places(proposal));
    // Where several rules have an exception or two, the next batch will bring some for the others.
    boolean isUntidy =
        upheld.stream()
                .filter(
                    each ->
                        isEmpirical(each.proposal())
                            && each.exceptions() > 0
                            && each.exceptions() <= FEW_EXCEPTIONS)
                .count()
            >= 2;
    return upheld.stream()
        .sorted(Comparator.comparing(Referee.Upheld::proposal, order))
        .map(each -> Learnt.of(each, rows, isUntidy && isEmpirical(each.proposal()), mostTolerance))
        .toList();
  }

  /** Whether the world keeps to it, and not some program that computes or numbers the rows. */
  private static boolean isEmpirical(Proposal proposal) {
    return switch (proposal.form()) {
      case FORMULA, BAND, EXCLUSION, KEY -> false;
      default -> true;
    };
  }

  private static Set<String> columnsOf(Proposal proposal) {
    return Set.copyOf(proposal.rule().columns());
  }

  private long places(Proposal proposal) {
    int[] places =
        proposal.rule().columns().stream().mapToInt(sample.names()::indexOf).sorted().toArray();
    return (long) places[0] * sample.names().size() + places[places.length - 1];
  }

  private static int rank(Proposal.Form form) {
    return switch (form) {
      case KEY -> 0;
      case FORMULA -> 1;
      case DEPENDENCY -> 2;
      case BAND, EXCLUSION, CONDITION, CONDITIONAL_KEY, CONDITIONAL_DEPENDENCY -> 3;
      case ORDER, COMPARISON, OFFSET -> 4;
      case COLUMN -> 5;
    };
  }
}
