package org.rapidash.discover.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.support.IntList;

/**
 * Finds the exact sum among three columns that are in proportion, as net, tax and gross are.
 *
 * <p>Least squares cannot see it, since any one of them explains the others within rounding.
 */
final class ProportionalSums {
  private static final int JUDGED_ROWS = 256;
  private static final double OBEYING_SHARE = 0.7;

  private ProportionalSums() {}

  /** The formulas, with a sum in place of the later of two rounded proportions that hide it. */
  static List<Formula> preferred(List<Formula> formulas, Terms values, Leniency leniency) {
    List<Formula> better = new ArrayList<>(formulas);
    for (int later = 0; later < better.size(); later++) {
      for (int earlier = 0; earlier < later && isProportion(better.get(later)); earlier++) {
        Formula first = better.get(earlier);
        Formula second = better.get(later);
        if (isProportion(first) && first.proposal().hasMargin()) {
          List<Integer> columns =
              Stream.of(first, second)
                  .flatMap(each -> each.fit().equation().columns().stream())
                  .distinct()
                  .toList();
          better.set(later, among(columns, values, leniency).orElse(second));
        }
      }
    }
    return better;
  }

  /** That one of three columns is exactly the sum of the others. */
  static Optional<Formula> among(List<Integer> columns, Terms values, Leniency leniency) {
    if (columns.size() != 3 || !values.columns().containsAll(columns)) {
      return Optional.empty();
    }
    List<Term> terms = columns.stream().map(each -> Term.of(Term.Shape.PLAIN, each)).toList();
    return Stream.of(List.of(1.0, 1.0, -1.0), List.of(1.0, -1.0, 1.0), List.of(1.0, -1.0, -1.0))
        .flatMap(weights -> obeyed(new Equation(terms, weights), values).stream())
        .flatMap(fit -> Formula.of(fit, values, leniency).stream())
        .filter(formula -> !formula.proposal().hasMargin())
        .findFirst();
  }

  private static Optional<Fit> obeyed(Equation equation, Terms values) {
    int[] filled = Fit.filled(equation, values, JUDGED_ROWS);
    IntList rows = new IntList();
    for (int row : filled) {
      if (Math.abs(equation.sum(values, row)) <= Fit.noise(equation, values, row)) {
        rows.add(row);
      }
    }
    return rows.size() > OBEYING_SHARE * filled.length
        ? Optional.of(new Fit(equation, rows))
        : Optional.empty();
  }

  private static boolean isProportion(Formula formula) {
    return formula.fit().equation().size() == 2 && formula.fit().equation().columns().size() == 2;
  }
}
