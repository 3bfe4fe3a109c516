package org.rapidash.discover;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operand.Cell;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.constraint.implication.Satisfiability;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Sheet;

/** What discovery must yield, by trying every candidate as the documentation defines them. */
final class SearchOracle {
  private static final Predicate DIFFERENT_ROWS =
      new Predicate.Compare(
          new Cell(Side.S, Operand.ROW_POSITION),
          Operator.NE,
          new Cell(Side.T, Operand.ROW_POSITION));

  private final Sheet sheet;
  private final SearchOptions options;
  private final List<List<Predicate>> comparisons = new ArrayList<>();
  final Set<Constraint> emptyColumns = new HashSet<>();

  SearchOracle(Sheet sheet, SearchOptions options) {
    this.sheet = sheet;
    this.options = options;
    List<String> names = new ArrayList<>(options.rowOrder() ? List.of("#row") : List.of());
    for (String name : options.columns()) {
      if (distinct(name).isEmpty()) {
        emptyColumns.add(RuleParser.parse("not(s." + name + " is not null)"));
      } else {
        names.add(name);
      }
    }
    for (int i = 0; i < names.size(); i++) {
      String a = names.get(i);
      compare(Side.S, a, Side.T, a);
      for (String b : names.subList(i + 1, names.size())) {
        if (options.crossColumn() && sheet.isText(a) == sheet.isText(b) && overlap(a, b)) {
          compare(Side.S, a, Side.T, b);
          compare(Side.S, b, Side.T, a);
          compare(Side.S, a, Side.S, b);
          compare(Side.T, a, Side.T, b);
        }
      }
    }
  }

  private Set<Object> distinct(String name) {
    Set<Object> values = new TreeSet<>(Oracle::compare);
    IntStream.range(0, sheet.rows())
        .mapToObj(row -> sheet.value(name, row))
        .filter(value -> value != null)
        .forEach(values::add);
    return values;
  }

  private boolean overlap(String a, String b) {
    long shared = distinct(a).stream().filter(distinct(b)::contains).count();
    return 10 * shared >= 3L * Math.min(distinct(a).size(), distinct(b).size());
  }

  private void compare(Side side, String left, Side other, String right) {
    boolean ordered =
        !sheet.isText(left)
            && !options.unordered().contains(left)
            && !options.unordered().contains(right);
    List<Predicate> choices = new ArrayList<>();
    for (Operator operator : Operator.values()) {
      if (ordered || !operator.isInequality()) {
        choices.add(new Predicate.Compare(new Cell(side, left), operator, new Cell(other, right)));
      }
    }
    comparisons.add(choices);
  }

  /** Every candidate that some table could violate. */
  Set<Constraint> candidates() {
    Set<Constraint> all = new HashSet<>();
    extend(new ArrayList<>(), 0, all);
    return all;
  }

  private void extend(List<Predicate> chosen, int from, Set<Constraint> all) {
    for (int c = from; c < comparisons.size() && chosen.size() < options.maxPredicates(); c++) {
      for (Predicate predicate : comparisons.get(c)) {
        List<Predicate> longer = new ArrayList<>(chosen);
        longer.add(predicate);
        Constraint rule = new Constraint(longer);
        List<Predicate> onDifferentRows = new ArrayList<>(longer);
        onDifferentRows.add(DIFFERENT_ROWS);
        if (Satisfiability.canBeViolated(onDifferentRows)) {
          all.add(rule);
          extend(longer, c + 1, all);
        }
      }
    }
  }

  Set<Constraint> mostGeneral() {
    Oracle oracle = new Oracle(sheet, options.nulls());
    List<Constraint> holding = candidates().stream().filter(oracle::holds).toList();
    Set<Constraint> rules = new HashSet<>(emptyColumns);
    holding.stream()
        .filter(y -> holding.stream().noneMatch(x -> covers(x, y) && !x.equals(y)))
        .forEach(rules::add);
    return rules;
  }

  /** Whether x is y, or more general. */
  static boolean covers(Constraint x, Constraint y) {
    return x.predicates().size() <= y.predicates().size()
        && (x.predicates().stream().allMatch(p -> follows(p, y))
            || x.predicates().stream().allMatch(p -> follows(p.swapped(), y)));
  }

  private static boolean follows(Predicate conclusion, Constraint rule) {
    if (!(conclusion.oriented() instanceof Predicate.Compare p)) {
      return false;
    }
    for (Predicate premise : rule.predicates()) {
      if (premise.oriented() instanceof Predicate.Compare q
          && q.left().equals(p.left())
          && p.right().equals(q.right())
          && IntStream.of(-1, 0, 1)
              .allMatch(o -> !q.operator().accepts(o) || p.operator().accepts(o))) {
        return true;
      }
    }
    return false;
  }
}
