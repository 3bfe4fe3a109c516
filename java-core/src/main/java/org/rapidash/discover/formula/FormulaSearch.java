package org.rapidash.discover.formula;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;

/**
 * Finds formulas among the numbers of a row: sums, and by way of logarithms products and powers.
 *
 * <p>Many small {@link Subset}s suggest equations. Each is {@link Fit}ted to the sample and {@link
 * Spelling spelled} with simple numbers. Of formulas that follow from each other, the shortest
 * stay.
 */
public final class FormulaSearch {
  /** With a tenth of the rows bad in a dozen columns, about one subset in twenty is clean. */
  private static final int SUBSETS = 32;

  private static final int MOST_SUBSETS = 512;

  /** Longer ones are what chance gives where there are few rows for many columns. */
  private static final int LONGEST = 32;

  /** A gradient that is so nearly a combination of others belongs to a formula that they imply. */
  private static final double IMPLIED = 0.02;

  private static final int JUDGED_ROWS = 32;

  private final Terms values;
  private final Leniency leniency;
  private final Execution execution;

  private FormulaSearch(Sample sample, Leniency leniency) {
    values = new Terms(sample);
    // An exact formula may look broken until its rare terms are found.
    this.leniency = leniency.factor() < 1 ? Leniency.USUAL : leniency;
    execution = sample.execution();
  }

  public static List<Proposal> find(Sample sample, Leniency leniency) {
    FormulaSearch search = new FormulaSearch(sample, leniency);
    List<Equation> rough = new ArrayList<>(search.suggest(Term.Shape.PLAIN));
    rough.addAll(search.suggest(Term.Shape.LOG));
    List<Proposal> proposals = new ArrayList<>();
    List<Formula> formulas = search.independent(distinct(rough));
    for (Formula formula : ProportionalSums.preferred(formulas, search.values, search.leniency)) {
      proposals.add(formula.proposal().withRefit(wider -> refit(formula, wider, leniency)));
    }
    proposals.addAll(TimeFormulas.find(sample, leniency));
    return proposals;
  }

  private static List<Proposal> refit(Formula formula, Sample wider, Leniency leniency) {
    FormulaSearch search = new FormulaSearch(wider, leniency);
    Equation equation = formula.fit().equation();
    return ProportionalSums.among(equation.columns(), search.values, search.leniency)
        .map(List::of)
        .orElseGet(() -> search.refine(equation))
        .stream()
        .map(Formula::proposal)
        .toList();
  }

  /** Where two columns are nearly equal, their geometric mean passes for the plain one. */
  private List<Formula> refine(Equation rough) {
    return Fit.of(rough, values).stream()
        .flatMap(
            fit ->
                Stream.concat(
                    Stream.of(fit),
                    fit.equation().withMeans().stream()
                        .flatMap(other -> Fit.of(other, values).stream())))
        .flatMap(fit -> Formula.of(fit, values, leniency).stream())
        .toList();
  }

  private List<Equation> suggest(Term.Shape shape) {
    int rows = values.sample().rows();
    List<Term> terms = new ArrayList<>();
    List<Bitmap> filled = new ArrayList<>();
    List<Bitmap> starts = new ArrayList<>();
    for (int column : values.columns()) {
      Term term = Term.of(shape, column);
      double[] numbers = values.sample().feature(column).values();
      Bitmap own = new Bitmap(rows);
      for (int row = 0; row < rows; row++) {
        if (Double.isFinite(numbers[row]) && (numbers[row] != 0 || !term.isLog())) {
          own.set(row);
        }
      }
      terms.add(term);
      filled.add(own);
      if (own.count() < 0.7 * rows) {
        starts.add(own);
      }
    }
    // In a very wide table each subset has some of the columns, and three must meet in one.
    double width = Math.max(1, (double) terms.size() / Subset.MOST_TERMS);
    int open = (int) Math.min(MOST_SUBSETS, SUBSETS * Math.pow(width, 3));
    List<Integer> seeds = new ArrayList<>();
    for (int seed = 0;
        terms.size() > 1 && seed < open + Math.min(open, 4 * starts.size());
        seed++) {
      seeds.add(seed);
    }
    Bitmap all = Bitmap.full(rows);
    return execution.flatMap(
        seeds,
        seed -> {
          Bitmap start = seed < open ? all : starts.get(seed % starts.size());
          return new Subset(values, terms, filled, start, seed).equations();
        });
  }

  /** Equations with the same terms and about the same weights count once. */
  private static List<Equation> distinct(List<Equation> equations) {
    Set<Set<String>> seen = new HashSet<>();
    List<Equation> distinct = new ArrayList<>();
    for (Equation equation : equations) {
      double largest = equation.weights().stream().mapToDouble(Math::abs).max().orElseThrow();
      Set<String> key = new TreeSet<>();
      for (int i = 0; i < equation.size(); i++) {
        long weight = Math.round(20 * Math.log(largest / Math.abs(equation.weights().get(i))));
        key.add(equation.terms().get(i) + " " + weight);
      }
      if (equation.size() <= LONGEST && seen.add(key)) {
        distinct.add(equation);
      }
    }
    return distinct;
  }

  /**
   * Keeps the plainest formulas that do not follow from each other. Only sums explain a sum: people
   * expect both the counts and their percentages to add up.
   */
  private List<Formula> independent(List<Equation> equations) {
    Map<Integer, List<Equation>> byLength = new TreeMap<>();
    for (Equation equation : equations) {
      int length =
          equation.columns().size() + (equation.isLinear() || equation.isPlainProduct() ? 0 : 1);
      byLength.computeIfAbsent(length, key -> new ArrayList<>()).add(equation);
    }
    List<Formula> kept = new ArrayList<>();
    for (List<Equation> sameLength : byLength.values()) {
      // Most long equations follow from short ones, and are never fitted.
      List<Formula> fitted =
          new ArrayList<>(
              execution.flatMap(
                  sameLength, rough -> isImplied(rough, kept) ? List.of() : refine(rough)));
      fitted.sort(
          Comparator.comparingDouble(
              formula -> formula.fit().equation().columns().size() + formula.cost() / 2));
      for (Formula formula : fitted) {
        execution.check();
        if (!isImplied(formula.fit().equation(), kept)) {
          kept.add(formula);
        }
      }
    }
    return kept;
  }

  /** Judged in a few rows, by the formulas that have a gradient there: at zero, no product has. */
  private boolean isImplied(Equation equation, List<Formula> kept) {
    List<Integer> columns = equation.columns();
    List<Equation> known = new ArrayList<>();
    Set<Integer> reached = new HashSet<>();
    for (Formula formula : kept) {
      Equation other = formula.fit().equation();
      if (columns.containsAll(other.columns())) {
        return true;
      }
      if (other.isLinear() || !equation.isLinear()) {
        known.add(other);
        reached.addAll(other.columns());
      }
    }
    if (!reached.containsAll(columns)) {
      return false;
    }
    int implied = 0;
    for (int row : Fit.filled(equation, values, JUDGED_ROWS)) {
      Span span = new Span();
      for (Equation other : known) {
        gradient(other, row)
            .map(span::project)
            .filter(projection -> projection.distance() > IMPLIED)
            .ifPresent(span::add);
      }
      implied +=
          gradient(equation, row).filter(own -> span.project(own).distance() <= IMPLIED).isPresent()
              ? 1
              : 0;
      if (implied >= 3) {
        return true;
      }
    }
    return false;
  }

  /** Of length one, with each column in units of its spread. */
  private Optional<double[]> gradient(Equation equation, int row) {
    double[] gradient = new double[values.sample().names().size()];
    for (int i = 0; i < equation.size(); i++) {
      values.addGradient(equation.terms().get(i), equation.weights().get(i), row, gradient);
    }
    for (int column : equation.columns()) {
      double[] numbers = values.sample().feature(column).numbers();
      int size = numbers.length - 1;
      gradient[column] *= numbers[3 * size / 4] - numbers[(size - 1) / 4];
    }
    double length = Math.sqrt(Span.dot(gradient, gradient));
    for (int column : equation.columns()) {
      gradient[column] /= length;
    }
    boolean hasValues = Double.isFinite(equation.sum(values, row) + length) && length > 0;
    return hasValues ? Optional.of(gradient) : Optional.empty();
  }
}
