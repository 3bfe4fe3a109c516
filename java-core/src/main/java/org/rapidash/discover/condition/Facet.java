package org.rapidash.discover.condition;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Statements;
import org.rapidash.discover.sample.Feature;

/**
 * A few classes of rows that tests on one column tell apart: by its common values, or by whether it
 * has a value at all.
 */
final class Facet {
  /** The class of a row that has no value to test. */
  static final int NONE = -1;

  /** In place of a code, for the class of all the rarer values. */
  private static final int REST = -1;

  private static final int MOST_LABELS = 64;
  private static final int MOST_NUMBERS = 16;
  private static final int MOST_FRACTIONS = 5;
  private static final int FEWEST_ROWS = 8;

  /** Among many numbers, one is special if it is so many times as common as most others. */
  private static final int STANDS_OUT = 5;

  final Feature feature;
  final boolean isGap;
  final byte[] classes;
  private final int[] codes;

  private Facet(Feature feature, boolean isGap, int[] codes) {
    this.feature = feature;
    this.isGap = isGap;
    this.codes = codes;
    int[] classOfCode = new int[feature.size() + 1];
    Arrays.fill(classOfCode, codes.length - 1);
    classOfCode[feature.size()] = NONE;
    for (int each = 0; each < codes.length; each++) {
      if (codes[each] != REST) {
        classOfCode[codes[each]] = each;
      }
    }
    classes = new byte[feature.rows()];
    for (int row = 0; row < classes.length; row++) {
      classes[row] = (byte) classOfCode[feature.codes()[row]];
    }
  }

  static List<Facet> of(Feature feature) {
    List<Facet> facets = new ArrayList<>();
    int[] named = namedCodes(feature);
    if (named.length > 0 && feature.size() > 1) {
      IntStream rest = named.length < feature.size() ? IntStream.of(REST) : IntStream.empty();
      facets.add(new Facet(feature, false, IntStream.concat(IntStream.of(named), rest).toArray()));
    }
    if (Math.min(feature.missing(), feature.present()) >= FEWEST_ROWS) {
      facets.add(new Facet(feature, true, new int[] {feature.size(), REST}));
    }
    return facets;
  }

  private static int[] namedCodes(Feature feature) {
    if (feature.size() == 0 || (feature.isQuantity() && !feature.isNumber())) {
      return new int[0];
    }
    int most =
        !feature.isNumber()
            ? MOST_LABELS
            : feature.precision().isWhole() ? MOST_NUMBERS : MOST_FRACTIONS;
    if (feature.size() <= most) {
      return IntStream.range(0, feature.size()).toArray();
    }
    if (feature.isNumber()) {
      int zero = Arrays.binarySearch(feature.numbers(), 0.0);
      int special = zero >= 0 ? zero : feature.mode();
      int needed = (zero >= 0 ? 1 : STANDS_OUT) * feature.present() / feature.size();
      boolean isEdge = special == zero || special == 0 || special == feature.size() - 1;
      return isEdge && feature.count(special) >= Math.max(FEWEST_ROWS, needed)
          ? new int[] {special}
          : new int[0];
    }
    return IntStream.range(0, feature.size())
        .filter(code -> feature.count(code) >= Math.max(FEWEST_ROWS, feature.present() / 50))
        .toArray();
  }

  int size() {
    return codes.length;
  }

  /** Whether a test for the class says what a value is, and not only what it is not. */
  boolean isDefinite(int each) {
    return isGap || codes[each] != REST;
  }

  /**
   * Where one class is the least or greatest of many numbers, the rows with the next values, the
   * nearest first. Otherwise none.
   */
  IntStream beside(int each) {
    int code = codes[each];
    if (isGap || isScale() || !feature.isNumber() || (code != 0 && code != feature.size() - 1)) {
      return IntStream.empty();
    }
    int[] sorted = feature.sortedRows();
    return IntStream.range(feature.count(code), sorted.length)
        .map(at -> sorted[code == 0 ? at : sorted.length - 1 - at]);
  }

  /** Whether each class is one number, in ascending order. */
  boolean isScale() {
    return !isGap && feature.isNumber() && codes.length == feature.size();
  }

  /** The plainest test for these classes, which ascend and are not all. */
  Optional<Predicate> test(List<Integer> chosen) {
    if (isGap) {
      return Optional.of(new Predicate.IsNull(feature.cell(), chosen.get(0) != 0));
    }
    List<Integer> others =
        IntStream.range(0, size()).filter(each -> !chosen.contains(each)).boxed().toList();
    int first = chosen.get(0);
    int last = chosen.get(chosen.size() - 1);
    boolean isRun = isScale() && chosen.size() > 1 && last - first + 1 == chosen.size();
    if (!isDefinite(last) || (others.size() == 1 && chosen.size() > 1 && !isRun)) {
      return others.stream().allMatch(this::isDefinite)
          ? listed(others).map(Predicate::negated)
          : Optional.empty();
    }
    if (isRun && (first == 0 || last == size() - 1)) {
      Operator operator = first == 0 ? Operator.LE : Operator.GE;
      return feature
          .literal(first == 0 ? last : first)
          .map(bound -> new Predicate.Compare(feature.cell(), operator, bound));
    }
    return listed(chosen);
  }

  private Optional<Predicate> listed(List<Integer> chosen) {
    return Statements.oneOf(feature, chosen.stream().map(each -> codes[each]).toList());
  }
}
