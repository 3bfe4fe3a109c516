package org.rapidash.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Failure;
import org.rapidash.support.RowSet;
import org.rapidash.support.Typos;
import org.rapidash.table.Column;
import org.rapidash.table.Family;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;

/** A rule on one row. The engine judges the rows, changed ones too. */
final class RowTestimony implements Testimony {
  /** A formula that holds vouches for its cells: a wrong one would fit about this seldom. */
  private static final double FITS_BY_LUCK = 0.01;

  /** What is computed or concluded goes stale more often than what it comes from. */
  private static final double INPUT_ROLE = 0.5;

  private static final double NEAREST_CERTAINTY = 0.9;

  private final Constraint rule;
  private final Draft draft;
  private final Opinion complaint;
  private final Opinion approval;
  private final List<String> subjects;
  private final RowSet intact;
  private final Bitmap broken;

  RowTestimony(Constraint rule, double credibility, Draft draft) {
    this.rule = rule;
    this.draft = draft;
    List<Predicate> predicates = rule.predicates();
    Predicate last = predicates.get(predicates.size() - 1);
    boolean isFormula = predicates.size() == 1 && isEquation(last) && rule.columns().size() > 1;
    complaint = new Opinion(credibility, 1);
    approval = isFormula ? new Opinion(0, FITS_BY_LUCK) : Opinion.NONE;
    List<Operand.Cell> cells =
        isEquation(last)
                && last.operands().get(0) instanceof Operand.Cell left
                && last.operands().get(1).isComputed()
            ? List.of(left)
            : last.cells();
    subjects = cells.stream().map(Operand.Cell::column).toList();
    intact = draft.intact(rule.columns());
    broken = violations(draft.relation()).and(intact).toBitmap(draft.rows());
  }

  private static boolean isEquation(Predicate predicate) {
    return predicate instanceof Predicate.Compare test && test.operator() == Operator.NE;
  }

  private Bitmap violations(Relation rows) {
    return new Verifier(rows, draft.nulls, draft.execution).plan(rule).violatingRows();
  }

  @Override
  public List<String> columns() {
    return rule.columns();
  }

  @Override
  public double role(String column) {
    return subjects.contains(column) ? 1 : INPUT_ROLE;
  }

  @Override
  public boolean isFormula() {
    return approval.luck() < 1;
  }

  @Override
  public Bitmap complaints() {
    return broken;
  }

  @Override
  public Opinion opinion(int row) {
    return broken.get(row) ? complaint : hasValues(row, "") ? approval : Opinion.NONE;
  }

  /** Whether a row has a value in each column, leaving one aside. */
  private boolean hasValues(int row, String aside) {
    return intact.get(row)
        && rule.columns().stream()
            .allMatch(
                name ->
                    name.equals(aside) || draft.codes(name)[row] != draft.domain(name).missing());
  }

  @Override
  public List<Opinion> opinions(List<Change> changes) {
    if (rule.columns().contains(Operand.ROW_POSITION)) {
      return Collections.nCopies(changes.size(), Opinion.NONE);
    }
    Relation changed = Relation.of(changes.size(), rule.columns(), name -> changed(name, changes));
    Bitmap stillBroken = violations(changed);
    return IntStream.range(0, changes.size())
        .mapToObj(
            i -> stillBroken.get(i) && intact.get(changes.get(i).row()) ? complaint : Opinion.NONE)
        .toList();
  }

  private Column changed(String name, List<Change> changes) {
    Domain domain = draft.domain(name);
    int[] codes = draft.codes(name);
    List<Value> values = new ArrayList<>();
    for (Change change : changes) {
      int code = codes[change.row()];
      values.add(
          change.column().equals(name)
              ? change.value()
              : new Value(code, domain.feature.firstRow(code), null));
    }
    return domain.column(values);
  }

  @Override
  public List<Suggestion> suggestions(String column, int[] rows) {
    int[] codes = draft.codes(column);
    int missing = draft.domain(column).missing();
    // A formula can also fill a gap that another rule has found.
    int[] open =
        Arrays.stream(rows)
            .filter(
                row ->
                    broken.get(row)
                        || (isFormula() && codes[row] == missing && hasValues(row, column)))
            .toArray();
    List<Suggestion> suggestions = new ArrayList<>();
    for (Predicate predicate : open.length == 0 ? List.<Predicate>of() : rule.predicates()) {
      if (isEquation(predicate)) {
        List<Operand> sides = predicate.operands();
        Inversion.solve(sides.get(0), sides.get(1), column)
            .ifPresent(solution -> suggestions.addAll(solved(column, solution, open)));
      } else if (predicate.operands().get(0) instanceof Operand.Cell cell
          && cell.column().equals(column)) {
        for (int row : open) {
          nearest(predicate, draft.domain(column), codes[row])
              .ifPresent(
                  value ->
                      suggestions.add(
                          new Suggestion(
                              new Change(row, column, value), NEAREST_CERTAINTY, false)));
        }
      }
    }
    return suggestions;
  }

  private List<Suggestion> solved(String column, Operand solution, int[] rows) {
    List<Object> values;
    try {
      values =
          new Verifier(draft.relation(), draft.nulls, draft.execution)
              .evaluator()
              .values(solution, rows)
              .values();
    } catch (Failure unfit) {
      // Not all arithmetic can be undone: a duration divided by a duration is no duration.
      if (unfit.kind() != Failure.Kind.CONSTRAINT) {
        throw unfit;
      }
      return List.of();
    }
    Domain domain = draft.domain(column);
    List<Change> changes = new ArrayList<>();
    for (int i = 0; i < rows.length; i++) {
      int row = rows[i];
      Stream.of(domain.rounded(values.get(i)), domain.of(values.get(i)))
          .flatMap(Optional::stream)
          .forEach(value -> changes.add(new Change(row, column, value)));
    }
    // In each row the first that mends the rule, which is the one with the fewest digits.
    List<Opinion> after = changes.isEmpty() ? List.of() : opinions(changes);
    List<Suggestion> suggestions = new ArrayList<>();
    for (int i = 0, done = -1; i < changes.size(); i++) {
      if (changes.get(i).row() != done && !after.get(i).complains()) {
        done = changes.get(i).row();
        suggestions.add(new Suggestion(changes.get(i), 1, !solution.isConstant()));
      }
    }
    return suggestions;
  }

  /** The allowed text that a value is a slip for. No number is suggested for being near. */
  private static Optional<Value> nearest(Predicate violation, Domain domain, int code) {
    if (domain.feature.family() != Family.TEXT || code == domain.missing()) {
      return Optional.empty();
    }
    String text = domain.feature.text(code);
    if (violation instanceof Predicate.In list && list.isNegated()) {
      List<String> near =
          list.values().stream()
              .map(value -> value instanceof Operand.Text word ? word.value() : "")
              .filter(word -> Typos.isNear(text, word))
              .toList();
      return Typos.nearest(text, near).flatMap(domain::of);
    }
    if (violation instanceof Predicate.Matches shape && shape.isNegated()) {
      String bare = text.strip();
      return domain
          .original(code)
          .or(
              () ->
                  Stream.of(bare, bare.toUpperCase(Locale.ROOT), bare.toLowerCase(Locale.ROOT))
                      .filter(shape.pattern()::matches)
                      .findFirst()
                      .flatMap(domain::of));
    }
    return Optional.empty();
  }
}
