package org.rapidash.discover.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.Bitmap;
import org.rapidash.support.IntList;

/**
 * Looks for equations in a few random rows. With so few, some subsets are free of bad rows.
 *
 * <p>The terms come in a random order, and each is fitted to those before it. One that fits within
 * rounding gives an equation; any other joins the span. Other orders give other equations, among
 * them the shortest. Products and logarithms are then tried one at a time. For k terms it costs
 * O(k³).
 */
final class Subset {
  static final int MOST_TERMS = 64;

  /** Rows beyond one for each term. Only these can show that a term does not fit. */
  private static final int SPARE_ROWS = 16;

  private static final int FEWEST_SPARE_ROWS = 4;

  /** A term that would cost more of the rows waits for a subset that is built around it. */
  private static final double KEPT_ROWS = 0.6;

  /** A fit that leaves this share of a term's spread says too little, whatever the rounding. */
  private static final double LOOSEST_FIT = 0.15;

  private static final double LOOSEST_LONG_FIT = 0.015;

  /** What arithmetic on doubles leaves of an exact fit. */
  private static final double EXACT_FIT = 1e-10;

  private static final double STANDARD_ERRORS = 4;
  private static final int PROBES = 3;
  private static final int FEWEST_UNUSUAL = 5;

  /** Columns are added or subtracted only if the logarithms of their sizes differ by less. */
  private static final double ADDABLE = 4;

  private final Terms values;
  private final SplittableRandom random;
  private final List<Term> terms = new ArrayList<>();
  private final int[] rows;
  private final Span span = new Span();
  private final List<Term> members = new ArrayList<>();
  private final List<Double> memberNoise = new ArrayList<>();
  private final List<Equation> found = new ArrayList<>();

  /**
   * Chooses terms and rows in which they all have values.
   *
   * @param filled for each of the terms on offer, the rows in which it has a value
   * @param start the rows to choose among
   */
  Subset(Terms values, List<Term> offered, List<Bitmap> filled, Bitmap start, long seed) {
    this.values = values;
    random = new SplittableRandom(seed);
    int[] order = IntList.range(offered.size());
    Sample.shuffle(order, random);
    Bitmap usable = start;
    int count = usable.count();
    for (int i = 0; i < order.length && terms.size() < MOST_TERMS; i++) {
      Bitmap fewer = usable.and(filled.get(order[i])).toBitmap(values.sample().rows());
      int left = fewer.count();
      if (left > terms.size() + 1 + FEWEST_SPARE_ROWS && left >= KEPT_ROWS * count) {
        terms.add(offered.get(order[i]));
        usable = fewer;
        count = left;
      }
    }
    // The sample's order is random, so any run of it is a random subset.
    int[] all = usable.toArray();
    rows = new int[Math.min(all.length, terms.size() + SPARE_ROWS)];
    int first = all.length == 0 ? 0 : random.nextInt(all.length);
    Arrays.setAll(rows, i -> all[(first + i) % all.length]);
  }

  /** The equations among the terms, and between them and each of their variations. */
  List<Equation> equations() {
    List<Term> varying = new ArrayList<>();
    for (Term term : terms) {
      double[] vector = centred(read(term));
      if (varies(vector, term)) {
        varying.add(term);
        Span.Projection projection = span.project(vector);
        if (!record(term, projection, norm(vector))) {
          span.add(projection);
          members.add(term);
          memberNoise.add(noise(term));
        }
      }
    }
    tryVariations(varying);
    return found;
  }

  private boolean varies(double[] centred, Term term) {
    return norm(centred) > EXACT_FIT * Math.abs(values.value(term, rows[0]));
  }

  private void tryVariations(List<Term> varying) {
    double[][] probes = probes();
    // A few odd rows can be fitted by anything, so a variation must show in more of them.
    List<Term> bases = varying.stream().filter(this::isOftenUnusual).toList();
    double[][] raw = new double[bases.size()][];
    double[][] vectors = new double[bases.size()][];
    for (int i = 0; i < bases.size(); i++) {
      Term term = bases.get(i);
      raw[i] = read(Term.of(Term.Shape.PLAIN, term.first()));
      vectors[i] = centred(read(term));
      for (Term.Shape shape : shapes(term)) {
        tryBend(Term.of(shape, term.first()), probes, vectors[i]);
      }
      for (int j = 0; j < i; j++) {
        int first = term.first();
        int second = bases.get(j).first();
        if (!term.isLog()) {
          tryProduct(
              new Term(Term.Shape.PRODUCT, Math.min(first, second), Math.max(first, second)),
              probes,
              vectors[i],
              vectors[j],
              raw[i],
              raw[j]);
        } else if (Math.abs(Math.log(norm(raw[i]) / norm(raw[j]))) < ADDABLE) {
          boolean isLarger = norm(raw[i]) > norm(raw[j]);
          tryBend(
              new Term(Term.Shape.LOG_SUM, Math.min(first, second), Math.max(first, second)),
              probes,
              vectors[i],
              vectors[j]);
          tryBend(
              new Term(
                  Term.Shape.LOG_DIFFERENCE, isLarger ? first : second, isLarger ? second : first),
              probes,
              vectors[i],
              vectors[j]);
        }
      }
    }
  }

  private boolean isOftenUnusual(Term term) {
    double[] sorted = read(term);
    Arrays.sort(sorted);
    double median = sorted[sorted.length / 2];
    return Arrays.stream(sorted).filter(x -> x != median).count() >= FEWEST_UNUSUAL;
  }

  /** Over a short stretch any curve is nearly straight, so only its bend counts. */
  private void tryBend(Term variation, double[][] probes, double[]... straight) {
    double[] vector = centred(read(variation));
    Span own = new Span();
    for (double[] line : straight) {
      Span.Projection projection = own.project(line);
      if (projection.distance() > EXACT_FIT * norm(line)) {
        own.add(projection);
      }
    }
    tryVariation(variation, own.project(vector).rest(), probes, norm(vector));
  }

  private void tryProduct(
      Term product, double[][] probes, double[] x, double[] y, double[] rawX, double[] rawY) {
    double[] novel = new double[rows.length];
    int nonZero = 0;
    for (int row = 0; row < rows.length; row++) {
      novel[row] = x[row] * y[row];
      nonZero += rawX[row] * rawY[row] != 0 ? 1 : 0;
    }
    if (nonZero >= FEWEST_UNUSUAL) {
      double size = norm(novel);
      tryVariation(product, centred(novel), probes, size);
    }
  }

  private List<Term.Shape> shapes(Term term) {
    if (term.isLog()) {
      return List.of(
          Term.Shape.LOG_ONE_PLUS,
          Term.Shape.LOG_ONE_MINUS,
          Term.Shape.LOG_PERCENT_PLUS,
          Term.Shape.LOG_PERCENT_MINUS);
    }
    return List.of(Term.Shape.PRODUCT, Term.Shape.ROOT, Term.Shape.LOG, Term.Shape.LOG_ONE_PLUS);
  }

  /** Directions outside the span. A vector within it has nothing along them. */
  private double[][] probes() {
    double[][] probes = new double[PROBES][];
    for (int i = 0; i < PROBES; i++) {
      double[] noise = random.doubles(rows.length, -1, 1).toArray();
      double[] rest = span.project(centred(noise)).rest();
      double length = norm(rest);
      probes[i] = Arrays.stream(rest).map(x -> x / length).toArray();
    }
    return probes;
  }

  /** {@code novel} is the variation less what its own columns explain. */
  private void tryVariation(Term variation, double[] novel, double[][] probes, double whole) {
    double size = norm(novel);
    if (!(size > 1e-6 * whole)) {
      return;
    }
    for (double[] probe : probes) {
      if (Math.abs(Span.dot(probe, novel)) > 3 * LOOSEST_LONG_FIT * size / Math.sqrt(rows.length)) {
        return;
      }
    }
    record(variation, span.project(centred(read(variation))), size);
  }

  /** Keeps the equation if the projection leaves no more than rounding would. */
  private boolean record(Term term, Span.Projection projection, double spread) {
    int freedom = rows.length - 1 - span.size();
    double rest = projection.distance() / Math.sqrt(freedom);
    double typical = spread / Math.sqrt(rows.length);
    double rounding = noise(term);
    for (int i = 0; i < span.size(); i++) {
      rounding = Math.hypot(rounding, projection.weights()[i] * memberNoise.get(i));
    }
    if (rest > Math.max(EXACT_FIT * typical, Math.min(rounding, LOOSEST_FIT * typical))) {
      return false;
    }
    Equation equation = new Equation(List.of(term), List.of(1.0));
    double doubt = STANDARD_ERRORS * Math.max(rest, EXACT_FIT * typical);
    for (int i = 0; i < span.size(); i++) {
      if (Math.abs(projection.weights()[i]) > doubt * span.standardError(i)) {
        equation = equation.with(members.get(i), -projection.weights()[i]);
      }
    }
    // Given enough terms, something fits within the rounding of whole numbers.
    boolean isShort = equation.size() <= 3 && (equation.isLinear() || equation.isPlainProduct());
    if (equation.size() > 1 && (isShort || rest <= LOOSEST_LONG_FIT * typical)) {
      found.add(equation);
    }
    return true;
  }

  /** The root mean square of the greatest errors, which is about twice that of the real ones. */
  private double noise(Term term) {
    double sum = 0;
    for (int row : rows) {
      double error = values.error(term, row);
      sum += error * error;
    }
    return Math.sqrt(sum / rows.length);
  }

  private double[] read(Term term) {
    double[] vector = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      vector[i] = values.value(term, rows[i]);
    }
    return vector;
  }

  /** Takes the mean off in place, which leaves the constant out of every fit. */
  private static double[] centred(double[] vector) {
    double sum = 0;
    for (double x : vector) {
      sum += x;
    }
    for (int i = 0; i < vector.length; i++) {
      vector[i] -= sum / vector.length;
    }
    return vector;
  }

  private static double norm(double[] vector) {
    return Math.sqrt(Span.dot(vector, vector));
  }
}
