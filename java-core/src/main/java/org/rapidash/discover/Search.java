package org.rapidash.discover;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.constraint.Side;
import org.rapidash.constraint.Tolerance;
import org.rapidash.discover.exhaust.Exhaustion;
import org.rapidash.discover.lattice.Counterexamples;
import org.rapidash.discover.lattice.ExactJudge;
import org.rapidash.discover.lattice.Judge;
import org.rapidash.discover.lattice.Lattice;
import org.rapidash.discover.lattice.TolerantJudge;
import org.rapidash.discover.sample.Sample;
import org.rapidash.discover.score.Population;
import org.rapidash.discover.score.RowRuleScorer;
import org.rapidash.discover.score.Score;
import org.rapidash.discover.score.Scorer;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.ColumnPair;
import org.rapidash.discover.space.Overlap;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.discover.space.SearchColumns;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.table.Relation;

/**
 * One discovery on a table: empty columns, then the lattice by levels, with row rules in the first.
 */
public final class Search {
  public static final int MAX_COLUMNS = 2000;

  /** What the largest verification may take for each row, beside the caches. */
  private static final long WORKING_BYTES_PER_ROW = 48;

  /** Receives a search's results, one call at a time. It may block to hold the search back. */
  public interface Listener {
    void found(Found rule);

    /** All rules of up to this many predicates have been given. */
    void levelDone(int level);

    /** About this share of a level has been searched. */
    void progress(int level, double share);
  }

  private final Relation table;
  private final Population population;
  private final SearchOptions options;
  private final Execution execution;
  private final Set<String> names;
  private final long allowed;

  /** Fails at once if the options do not fit the table. */
  public Search(Relation table, SearchOptions options, Execution execution) {
    this(table, new Population(table, table.rows()), options, execution);
  }

  /** A search on some rows of a larger table, for which its row rules are scored. */
  public Search(Relation table, Population population, SearchOptions options, Execution execution) {
    this.population = population;
    this.table = table;
    this.options = options;
    this.execution = execution;
    allowed = Tolerance.allowedRows(options.tolerance(), table.rows());
    if (options.maxPredicates() < 1) {
      throw Failure.option("A rule needs at least one predicate, so max_predicates does too.");
    }
    names = new LinkedHashSet<>(options.rowOrder() ? List.of(Operand.ROW_POSITION) : List.of());
    names.addAll(options.columns());
    requireColumns(table, options.columns());
    requireColumns(table, options.unordered());
  }

  /** Fails unless the table has these columns, and they are few enough to search. */
  public static void requireColumns(Relation table, List<String> columns) {
    if (columns.size() > MAX_COLUMNS) {
      throw Failure.limit(
          "One discovery takes at most 2,000 columns, not "
              + columns.size()
              + ". Choose some columns.");
    }
    for (String name : columns) {
      if (!table.has(name)) {
        throw RuleErrors.unknownColumn(null, name, table.names());
      }
    }
  }

  /** Runs to the end, or until the execution is cancelled. */
  public void run(Listener listener) {
    int level = table.rows() < 2 ? 0 : searchLevels(listener);
    // Where the levels ran out early, those up to the bound are known to be empty.
    if (level < options.maxPredicates() && options.maxPredicates() != SearchOptions.UNBOUNDED) {
      listener.levelDone(options.maxPredicates());
    }
  }

  private int searchLevels(Listener listener) {
    NullMode nulls = options.nulls();
    SearchColumns columns = new SearchColumns(table, withValues(listener), options.unordered());
    List<ColumnPair> crossed =
        options.crossColumn() ? Overlap.pairs(table, columns, execution) : List.of();
    RowRuleScorer rowScorer =
        new RowRuleScorer(
            population, columns.names().size(), nulls, options.tolerance(), execution);
    PredicateSpace space = new PredicateSpace(columns, crossed);
    Exhaustion exhaustion = new Exhaustion(space, table, nulls, execution);
    Lattice<Found> lattice =
        lattice(
            space,
            new Scorer(space, table, population, nulls, rowScorer, exhaustion::count, execution));
    List<Candidate> holding = null;
    List<Found> extras = new ArrayList<>();
    boolean goesOn = true;
    for (int level = 1; ; level++) {
      int current = level;
      DoubleConsumer progress = share -> listener.progress(current, share);
      if (goesOn && holding == null && crossed.isEmpty() && allowed == 0) {
        int levelsLeft = options.maxPredicates() - level + 1;
        holding = exhaustion.ifWorthwhile(levelsLeft, lattice.verifications());
      }
      Set<Constraint> rowRulesGiven = new HashSet<>();
      Consumer<Found> give =
          found -> {
            if (!options.extras().isEmpty() && found.rule().isRowRule()) {
              rowRulesGiven.add(found.rule());
            }
            listener.found(found);
          };
      goesOn =
          goesOn
              && (holding == null
                  ? lattice.search(level, give, progress)
                  : lattice.report(holding, level, give, progress));
      if (level == 1 && options.rowRules()) {
        findRowRules(
            new RowRules(table, nulls, allowed, rowScorer, execution), columns, crossed, give);
      }
      if (level == 1 && !options.extras().isEmpty()) {
        List<String> named = columns.names().stream().filter(options.columns()::contains).toList();
        extras.addAll(
            SampledRules.find(Sample.draw(table, named, options.unordered(), execution), options));
      }
      for (Found extra : extras) {
        if (extra.rule().predicates().size() == level && !rowRulesGiven.contains(extra.rule())) {
          listener.found(extra);
        }
      }
      extras.removeIf(extra -> extra.rule().predicates().size() == current);
      listener.levelDone(level);
      if ((!goesOn && extras.isEmpty()) || level == options.maxPredicates()) {
        return level;
      }
    }
  }

  /** Reports the empty columns, and returns the others. */
  private List<String> withValues(Listener listener) {
    List<String> filled = new ArrayList<>();
    for (String name : names) {
      execution.check();
      if (!table.column(name).type().isSearchable()) {
        throw table.column(name).type().refusal(name);
      }
      if (table.column(name).hasValues(execution)) {
        filled.add(name);
      } else {
        Predicate present =
            new Predicate.IsNull(new Operand.Cell(Side.S, name), /* isNegated= */ true);
        listener.found(new Found(new Constraint(List.of(present)), Score.ofFact(table.rows()), 0));
      }
    }
    return filled;
  }

  private Lattice<Found> lattice(PredicateSpace space, Scorer scorer) {
    NullMode nulls = options.nulls();
    Counterexamples store = new Counterexamples(space);
    Judge judge =
        allowed == 0
            ? new ExactJudge(space, store, table, nulls, execution)
            : new TolerantJudge(
                space, store, table, nulls, allowed, options.maxPredicates(), execution);

    long permits = Runtime.getRuntime().maxMemory() / 3 / (WORKING_BYTES_PER_ROW * table.rows());
    return new Lattice<>(
        space,
        store,
        judge,
        (candidate, rule, exceptions) ->
            new Found(rule, scorer.score(candidate, rule, exceptions), exceptions),
        (int) Math.max(1, Math.min(execution.threads(), permits)),
        execution);
  }

  /** Crossed pairs are left out, since the lattice has their row rules. */
  private void findRowRules(
      RowRules rowRules, SearchColumns columns, List<ColumnPair> crossed, Consumer<Found> give) {
    for (int index = 0; index < columns.names().size(); index++) {
      List<ColumnPair> pairs = columns.pairsFrom(index, execution);
      pairs.removeAll(crossed);
      List<List<Found>> found = new ArrayList<>(Collections.nCopies(pairs.size(), null));
      execution.forEach(pairs.size(), i -> found.set(i, rowRules.between(pairs.get(i))));
      found.forEach(rules -> rules.forEach(give));
    }
  }
}
