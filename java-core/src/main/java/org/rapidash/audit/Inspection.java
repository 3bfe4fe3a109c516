package org.rapidash.audit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;

/**
 * Finds the wrong cells of a table, by a {@link Standard}. After each {@link Round} the sure ones
 * are put right and the rules are asked again, since a slip in one cell hides its row from the
 * group that could judge the others.
 */
final class Inspection {
  private static final int MOST_ROUNDS = 3;
  private static final double SURE = 0.9;

  /** Of two rows that break a given rule and nothing tells apart, both are named. */
  private static final double EVEN = 0.35;

  private final Relation table;
  private final List<String> comparable;
  private final int oldRows;
  private final Standard standard;
  private final Set<String> listable;
  private final NullMode nulls;
  private final Execution execution;
  private final List<WrongCell> settled = new ArrayList<>();
  private final Set<List<Object>> settledCells = new HashSet<>();
  private List<WrongCell> open = List.of();
  private List<Integer> heard = List.of();
  private Draft draft;

  Inspection(
      Auditor.Subject subject,
      Standard standard,
      List<String> listable,
      NullMode nulls,
      Execution execution) {
    table = subject.table();
    comparable = subject.columns();
    oldRows = subject.oldRows();
    this.standard = standard;
    this.listable = new LinkedHashSet<>(listable);
    this.nulls = nulls;
    this.execution = execution;
  }

  /** The cells found so far, the surest first. */
  List<WrongCell> cells() {
    List<WrongCell> cells = new ArrayList<>(settled);
    cells.addAll(open);
    Map<String, Integer> places = new HashMap<>();
    table.names().forEach(name -> places.put(name, places.size()));
    cells.sort(
        Comparator.comparingDouble((WrongCell cell) -> -Math.rint(1e6 * cell.confidence()))
            .thenComparingInt(WrongCell::row)
            .thenComparingInt(cell -> places.getOrDefault(cell.column(), -1)));
    return cells;
  }

  /** {@code broken} has the places of the rules that do not hold. */
  void run(List<Integer> broken) {
    Set<String> touched = new HashSet<>();
    broken.forEach(place -> touched.addAll(standard.rules().get(place).columns()));
    // Other rules on those columns can vouch for a cell, or suggest a value.
    heard =
        IntStream.range(0, standard.rules().size())
            .filter(place -> !Collections.disjoint(standard.rules().get(place).columns(), touched))
            .boxed()
            .toList();
    Set<String> columns = new LinkedHashSet<>(standard.reporter().stream().toList());
    heard.forEach(place -> columns.addAll(standard.rules().get(place).columns()));
    draft = new Draft(table, List.copyOf(columns), oldRows, nulls, execution);
    IntToDoubleFunction weights = weights();
    RowSet examined = RowSet.ALL;
    for (int number = 0; number < MOST_ROUNDS && !broken.isEmpty(); number++) {
      Round round =
          new Round(
              draft,
              execution.flatMap(heard, place -> List.of(evidence(place, weights))),
              this::mayBlame);
      Bitmap rows = round.complaints().and(examined).toBitmap(table.rows());
      // A row that breaks none of the user's rules is not blamed for another's repair.
      examined = number == 0 && standard.isGiven() ? rows : examined;
      if (!record(round.examine(rows.toArray()))) {
        break;
      }
    }
  }

  private IntToDoubleFunction weights() {
    List<GroupShape> dependencies =
        heard.stream()
            .flatMap(place -> GroupShape.of(standard.rules().get(place)).stream())
            .filter(shape -> shape.subject().isPresent() && !shape.given().isEmpty())
            .toList();
    IntToDoubleFunction trust =
        standard.reporter().map(name -> Trust.weights(name, dependencies, draft)).orElse(row -> 1);
    // One old row outvotes any likely number of new ones.
    return row -> row < oldRows ? 1000 : trust.applyAsDouble(row);
  }

  private Testimony evidence(int place, IntToDoubleFunction weights) {
    Constraint rule = standard.rules().get(place);
    Credibility credibility = standard.credibilities().get(place);
    if (rule.isRowRule()) {
      return new RowTestimony(rule, credibility.odds(), draft);
    }
    Optional<GroupShape> shape = GroupShape.of(rule);
    if (shape.isEmpty()) {
      return new Conflicts(rule, credibility, draft);
    }
    return shape.get().subject().isPresent()
        ? new Votes(shape.get(), credibility, weights, draft)
        : new Duplicates(shape.get(), credibility, this::areCopies, draft);
  }

  private boolean areCopies(int first, int second) {
    for (String name : comparable) {
      boolean isMissing = table.column(name).isMissing(first);
      if (isMissing != table.column(name).isMissing(second)
          || (!isMissing
              && table.column(name).type().isSearchable()
              && table.operands(name, name, execution).compare(first, second) != 0)) {
        return false;
      }
    }
    return true;
  }

  private boolean mayBlame(int row, String column) {
    return listable.contains(column) && !settledCells.contains(List.<Object>of(row, column));
  }

  /** Returns whether a further cell is sure. */
  private boolean record(List<Round.Finding> findings) {
    List<WrongCell> sure = new ArrayList<>();
    List<WrongCell> unsure = new ArrayList<>();
    for (Round.Finding finding : findings) {
      if (finding.wrong() > (standard.isGiven() ? EVEN : 0.5 + 1e-6)) {
        for (WrongCell cell : finding.cells()) {
          (cell.confidence() >= SURE ? sure : unsure)
              .add(
                  new WrongCell(
                      cell.row(),
                      cell.column(),
                      cell.suggestion(),
                      cell.confidence(),
                      heard.get(cell.rule())));
        }
      }
    }
    open = unsure;
    settled.addAll(sure);
    sure.forEach(cell -> settledCells.add(List.<Object>of(cell.row(), cell.column())));
    draft.settle(sure);
    return !sure.isEmpty();
  }

  /**
   * Lists whatever rows must still go for a rule to hold, with an even share for each cell.
   *
   * @param conflicting new rows that break the rule together with old ones
   */
  void complete(int place, RowSet conflicting, Execution unlimited) {
    Constraint rule = standard.rules().get(place);
    Bitmap good = Bitmap.full(table.rows());
    IntStream.range(0, oldRows).forEach(good::clear);
    settled.forEach(cell -> good.clear(cell.row()));
    open.forEach(cell -> good.clear(cell.row()));
    List<WrongCell> more = new ArrayList<>(open);
    for (int row : good.toArray()) {
      if (conflicting.get(row - oldRows)) {
        good.clear(row);
        more.addAll(evenly(row, place, 1));
      }
    }
    int[] rows = good.toArray();
    for (int suspect : new Verifier(table.take(rows), nulls, unlimited).suspects(rule)) {
      more.addAll(evenly(rows[suspect], place, rule.isRowRule() ? 1 : 0.5));
    }
    open = more;
  }

  private List<WrongCell> evenly(int row, int place, double wrong) {
    List<String> read = standard.rules().get(place).columns();
    List<String> real = read.stream().filter(name -> !name.equals(Operand.ROW_POSITION)).toList();
    List<String> columns = real.isEmpty() ? List.of(Operand.ROW_POSITION) : real;
    return columns.stream()
        .map(name -> new WrongCell(row, name, Optional.empty(), wrong / columns.size(), place))
        .toList();
  }
}
