package org.rapidash.constraint.words;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.RuleShape;

/**
 * What a rule is about, more finely than its {@link RuleKind} tells. It rests on the rule's
 * structure alone, so a rule that is typed or loaded is shown as one that is learnt.
 *
 * @param inputs the columns that compute, restrict or bound the {@code outputs}; none for a rule on
 *     one column
 * @param phrase what a rule on one column says of it, as in "never missing"; else empty
 */
public record Outline(Topic topic, List<String> inputs, List<String> outputs, String phrase) {

  /** The last seven are of one column. */
  public enum Topic {
    FORMULA,
    CONDITION,
    COMPARISON,
    CONSTANT,
    EMPTY,
    FILLED,
    LIST,
    RANGE,
    PATTERN,
    COLUMN
  }

  /** Absent for a rule on two rows whose kind says all that there is to say. */
  public static Optional<Outline> of(Constraint rule, RuleShape shape) {
    if (rule.isRowRule()) {
      return Optional.of(ofRow(rule));
    }
    if (shape.kind() == RuleKind.CONSTANT) {
      return Optional.of(new Outline(Topic.CONSTANT, List.of(), rule.columns(), "constant"));
    }
    if (shape.kind() != RuleKind.GENERAL) {
      return Optional.empty();
    }
    Restriction restriction = Restriction.of(rule);
    if (restriction.condition().isEmpty()) {
      return Optional.empty();
    }
    RuleShape within = RuleShape.of(new Constraint(restriction.rest()));
    List<String> outputs = within.subjects().isEmpty() ? within.given() : within.subjects();
    return Optional.of(linking(Topic.CONDITION, rule, outputs));
  }

  private static Outline ofRow(Constraint rule) {
    Claim claim = Claim.of(rule);
    Predicate conclusion = claim.conclusion();
    boolean isConditional = !claim.premises().stream().allMatch(each -> isGuard(each, conclusion));
    if (rule.columns().size() == 1) {
      Topic topic = isConditional ? Topic.COLUMN : topicOfColumn(conclusion);
      String phrase = topic == Topic.COLUMN ? Statement.of(rule).orElse("") : phrase(conclusion);
      return new Outline(topic, List.of(), rule.columns(), phrase);
    }
    if (isConditional || !(conclusion instanceof Predicate.Compare comparison)) {
      return linking(Topic.CONDITION, rule, columnsOf(conclusion.cells()));
    }
    boolean isRightAlone =
        comparison.right() instanceof Operand.Cell && !(comparison.left() instanceof Operand.Cell);
    return linking(
        comparison.operator() == Operator.EQ ? Topic.FORMULA : Topic.COMPARISON,
        rule,
        columnsOf((isRightAlone ? comparison.right() : comparison.left()).cells()));
  }

  /** Whether a premise only leaves out the rows that lack a value which the conclusion needs. */
  private static boolean isGuard(Predicate premise, Predicate conclusion) {
    return premise instanceof Predicate.IsNull test
        && test.isNegated()
        && !(conclusion instanceof Predicate.IsNull)
        && conclusion.cells().containsAll(test.cells());
  }

  /** Where the outputs would be all the columns or none, the last stands for them. */
  private static Outline linking(Topic topic, Constraint rule, List<String> outputs) {
    List<String> inputs = new ArrayList<>(rule.columns());
    List<String> chosen =
        outputs.isEmpty() || outputs.containsAll(inputs)
            ? List.copyOf(inputs.subList(Math.max(0, inputs.size() - 1), inputs.size()))
            : outputs;
    inputs.removeAll(chosen);
    return new Outline(topic, List.copyOf(inputs), chosen, "");
  }

  private static List<String> columnsOf(List<Operand.Cell> cells) {
    return cells.stream().map(Operand.Cell::column).distinct().toList();
  }

  private static Topic topicOfColumn(Predicate test) {
    boolean isRange = Phrases.isRange(test);
    if (test.cells().size() > (isRange ? 2 : 1) || isComputed(test)) {
      return Topic.COLUMN;
    }
    if (test instanceof Predicate.IsNull gap) {
      return gap.isNegated() ? Topic.FILLED : Topic.EMPTY;
    }
    if (test instanceof Predicate.Matches) {
      return Topic.PATTERN;
    }
    if (test instanceof Predicate.In
        || (test instanceof Predicate.Compare bound && !bound.operator().isInequality())) {
      return Topic.LIST;
    }
    return test instanceof Predicate.Compare || isRange ? Topic.RANGE : Topic.COLUMN;
  }

  private static boolean isComputed(Predicate test) {
    return test.operands().stream().anyMatch(each -> each.isComputed() && !each.isConstant());
  }

  /** The clause, less the column's name that opens it. */
  private static String phrase(Predicate test) {
    if (test instanceof Predicate.IsNull gap) {
      return gap.isNegated() ? "never missing" : "always missing";
    }
    String subject = Phrases.OF_ONE_ROW.operand(test.cells().get(0));
    String said = Phrases.OF_ONE_ROW.clause(test).substring(subject.length() + 1);
    return said.replaceFirst("^is ", "").replaceFirst("^matches the pattern ", "matches ");
  }
}
