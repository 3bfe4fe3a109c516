package org.rapidash.discover.column;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Statements;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.Typos;
import org.rapidash.table.Family;

/**
 * The values of a column that has few. The share of the next batch that brings a new value is about
 * that of the values seen once (Good, 1953), so a column with rare values gets no list, unless
 * those are misspellings.
 */
final class Lists {
  private static final int MOST_LABELS = 60;
  private static final int MOST_NUMBERS = 8;
  private static final int RAREST_LABEL = 4;
  private static final int RAREST_NUMBER = 8;

  /** A value is so many times as common as each of its misspellings. */
  private static final int TYPO_RARITY = 8;

  private static final int LONGEST_CODE = 4;

  private static final Pattern HAS_YEAR = Pattern.compile("(?<!\\d)(19|20)\\d\\d(?!\\d)");

  private Lists() {}

  /** The list, with up to {@code spare} rows that misspell its values. */
  static Optional<Predicate> of(Feature feature, Sample sample, int spare) {
    if (feature.size() > MOST_LABELS + spare || feature.family() == Family.BOOLEAN) {
      return Optional.empty();
    }
    List<Integer> listed = new ArrayList<>();
    int misspelt = 0;
    for (int code = 0; code < feature.size(); code++) {
      if (spare > 0 && isMisspelling(feature, code)) {
        misspelt += feature.count(code);
      } else if (feature.count(code) >= (feature.isNumber() ? RAREST_NUMBER : RAREST_LABEL)
          || isFlag(feature)) {
        listed.add(code);
      } else {
        return Optional.empty();
      }
    }
    boolean fits =
        misspelt <= spare
            && listed.size() > 1
            && listed.size() <= Math.min(MOST_LABELS, feature.present() / 8)
            && !keepsGainingValues(feature, sample)
            && (feature.isQuantity() ? areCodes(feature) : !areDates(feature, listed));
    return fits ? Statements.oneOf(feature, listed) : Optional.empty();
  }

  /** Whether all values are one, but for up to {@code spare} rows that misspell it. */
  static boolean hasOneValue(Feature feature, int spare) {
    int mode = feature.mode();
    return feature.present() - feature.count(mode) <= spare
        && IntStream.range(0, feature.size())
            .allMatch(code -> code == mode || isMisspelling(feature, code));
  }

  private static boolean isMisspelling(Feature feature, int code) {
    if (feature.family() != Family.TEXT) {
      return false;
    }
    List<String> common = new ArrayList<>();
    List<String> others = new ArrayList<>();
    for (int other = 0; other < feature.size(); other++) {
      if (other != code && feature.count(other) >= feature.count(code)) {
        others.add(feature.text(other));
      }
      if (feature.count(other) >= Math.max(RAREST_LABEL, TYPO_RARITY * feature.count(code))) {
        common.add(feature.text(other));
      }
    }
    String text = feature.text(code);
    Optional<String> meant =
        Typos.nearest(text, common.stream().filter(word -> Typos.isNear(text, word)).toList());
    if (meant.isEmpty()) {
      return false;
    }
    int edits = Typos.edits(text, meant.get());
    boolean isRare = feature.count(code) <= 2 + feature.present() / 200;
    boolean isCode = meant.get().length() <= LONGEST_CODE;
    // Any code may be the only one with some letter, but not with some sort of character.
    IntUnaryOperator look = isCode ? Character::getType : c -> c;
    Set<Integer> usual =
        others.stream().flatMapToInt(String::chars).map(look).boxed().collect(Collectors.toSet());
    boolean hasStrayCharacter =
        text.chars().map(look).anyMatch(c -> !usual.contains(c))
            || (isCode
                && isRare
                && others.stream().noneMatch(other -> other.length() == text.length()));
    if (text.strip().equalsIgnoreCase(meant.get()) || (hasStrayCharacter && edits <= 2)) {
      return true;
    }
    // Codes are all near each other, and a value that many rows have is a value of its own.
    return isRare
        && others.stream()
            .noneMatch(
                other ->
                    !other.equals(meant.get())
                        && other.length() <= LONGEST_CODE
                        && Typos.edits(other, meant.get()) <= edits);
  }

  private static boolean isFlag(Feature feature) {
    return feature.isNumber()
        && feature.size() == 2
        && feature.numbers()[0] == 0
        && feature.numbers()[1] == 1;
  }

  /** Two whole numbers, or a few with gaps between them. A run of them is a range. */
  private static boolean areCodes(Feature feature) {
    if (!feature.isNumber()
        || !feature.precision().isWhole()
        || Ranges.areYears(feature.numbers()[0], feature.numbers()[feature.size() - 1])) {
      return false;
    }
    int size = feature.size();
    double[] numbers = feature.numbers();
    return size == 2 || (size <= MOST_NUMBERS && numbers[size - 1] - numbers[0] >= size);
  }

  private static boolean areDates(Feature feature, List<Integer> listed) {
    return feature.family() == Family.TEXT
        && listed.stream().allMatch(code -> HAS_YEAR.matcher(feature.text(code)).find());
  }

  /** Whether many values first turn up late in the table, as the labels of batches do. */
  private static boolean keepsGainingValues(Feature feature, Sample sample) {
    double[] firstSeen = new double[feature.size() + 1];
    Arrays.fill(firstSeen, 1);
    int[] codes = feature.codes();
    for (int row = 0; row < codes.length; row++) {
      firstSeen[codes[row]] = Math.min(firstSeen[codes[row]], sample.depth(row));
    }
    int late = 0;
    for (int code = 0; code < feature.size(); code++) {
      late += firstSeen[code] > 0.4 && feature.count(code) > 2 * RAREST_LABEL ? 1 : 0;
    }
    return late >= Math.max(3, feature.size() / 4);
  }
}
