package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Which rows have the values that a rule needs, so that it can find fault with them at all.
 *
 * <p>A comparison needs its cells, a null test needs none, and {@code coalesce} needs one of its
 * arguments. Of a rule on two rows, a row needs the values of s or those of t.
 */
public final class NeededValues {
  private final Set<String> gappy;

  /** Only the {@code gappy} columns may have missing values, so only they need to be read. */
  public NeededValues(NullMode nulls, Set<String> gappy) {
    this.gappy = nulls == NullMode.VALUE ? Set.of() : gappy;
  }

  /** A row rule whose violations are just those rows. Empty if every row is one of them. */
  public Optional<Constraint> of(Constraint rule) {
    List<Optional<Predicate>> roles = new ArrayList<>();
    for (Side side : Side.values()) {
      if (!rule.isRowRule() || rule.predicates().get(0).reads(side)) {
        roles.add(of(Predicate.all(rule.predicates()), side));
      }
    }
    return any(roles).map(needed -> new Constraint(List.of(needed)));
  }

  /** The row rules that these rules need, each once. */
  public List<Constraint> of(List<Constraint> rules) {
    return rules.stream().flatMap(rule -> of(rule).stream()).distinct().toList();
  }

  private Optional<Predicate> of(Predicate predicate, Side side) {
    if (predicate instanceof Predicate.Junction junction) {
      List<Optional<Predicate>> parts =
          junction.parts().stream().map(part -> of(part, side)).toList();
      return junction instanceof Predicate.All ? all(parts) : any(parts);
    }
    return predicate instanceof Predicate.IsNull
        ? Optional.empty()
        : all(each(predicate.operands(), side));
  }

  private Optional<Predicate> of(Operand operand, Side side) {
    if (operand instanceof Operand.Cell cell) {
      return cell.side() == side && gappy.contains(cell.column())
          ? Optional.of(new Predicate.IsNull(cell.on(Side.S), true))
          : Optional.empty();
    }
    List<Optional<Predicate>> inputs = each(operand.inputs(), side);
    return operand instanceof Operand.Call call && call.function() == Function.COALESCE
        ? any(inputs)
        : all(inputs);
  }

  private List<Optional<Predicate>> each(List<Operand> operands, Side side) {
    return operands.stream().map(operand -> of(operand, side)).toList();
  }

  private static Optional<Predicate> all(List<Optional<Predicate>> needs) {
    List<Predicate> parts = needs.stream().flatMap(Optional::stream).distinct().toList();
    return parts.isEmpty() ? Optional.empty() : Optional.of(Predicate.all(parts));
  }

  private static Optional<Predicate> any(List<Optional<Predicate>> needs) {
    return needs.contains(Optional.<Predicate>empty())
        ? Optional.empty()
        : Optional.of(Predicate.any(needs.stream().map(Optional::orElseThrow).distinct().toList()));
  }
}
