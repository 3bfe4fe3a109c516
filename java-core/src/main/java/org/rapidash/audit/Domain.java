package org.rapidash.audit;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.RoundNumbers;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.support.Lazy;
import org.rapidash.support.Typos;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Concatenation;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;
import org.rapidash.table.Validity;

/** The values that a column has or could hold, and how usual each is. Threads may share it. */
final class Domain {
  /** A misspelling is looked for among so many of the most common values. */
  private static final int COMMON_TEXTS = 256;

  /** The most that being unusual can count against a cell. */
  private static final double MOST_SURPRISE = 50;

  /** The share of the values at each end that are not counted as the bulk. */
  private static final int TAIL_PARTS = 50;

  final Feature feature;
  private final Execution execution;
  private final Lazy<Map<String, Integer>> codesByText = new Lazy<>();
  private final Lazy<List<String>> commonTexts = new Lazy<>();
  private final Map<Integer, Optional<Value>> originals = new ConcurrentHashMap<>();

  Domain(Feature feature, Execution execution) {
    this.feature = feature;
    this.execution = execution;
  }

  int missing() {
    return feature.size();
  }

  Value existing(int code) {
    return new Value(code, feature.firstRow(code), feature.plain(code));
  }

  /** The share of the rows that have a value. A new one counts as half a row. */
  double share(int code) {
    return (code == Value.NEW ? 0.5 : feature.count(code)) / feature.rows();
  }

  /** From 1 for a value in the bulk of a column down to 1 over {@link #MOST_SURPRISE}. */
  double plausibility(Value value) {
    if (value.code() == missing()) {
      return Math.max(1 / MOST_SURPRISE, Math.min(1, 10 * share(missing())));
    }
    if (!feature.isQuantity() || !(value.plain() instanceof BigDecimal exact)) {
      boolean isRare = value.isNew() || feature.count(value.code()) == 1;
      return isRare ? Math.max(1 / MOST_SURPRISE, (double) feature.size() / feature.rows()) : 1;
    }
    double[] numbers = feature.numbers();
    int tail = feature.size() / TAIL_PARTS;
    double number = exact.doubleValue() / (feature.family() == Family.NUMBER ? 1 : 1e9);
    double low = numbers[tail];
    double high = numbers[Math.max(0, feature.size() - 1 - tail)];
    double beyond = Math.max(0, Math.max(low - number, number - high)) / (high - low);
    boolean hasWrongSign = number < 0 && low >= 0;
    return hasWrongSign
        ? 1 / MOST_SURPRISE
        : beyond > 0 ? Math.max(1 / MOST_SURPRISE, 1 / (1 + 10 * beyond)) : 1;
  }

  /** Whether the value with this code could be a slip of the hand for a more common one. */
  boolean misspells(int code, Value meant) {
    return feature.family() == Family.TEXT
        && code != missing()
        && !meant.isNew()
        && feature.count(meant.code()) >= 2 * feature.count(code)
        && feature.count(code) <= Math.max(2, feature.present() / feature.size() / 4)
        && Typos.isNear(feature.text(code), feature.text(meant.code()));
  }

  /** The common value that one misspells, if just one is nearest. */
  Optional<Value> original(int code) {
    if (feature.family() != Family.TEXT || code == missing()) {
      return Optional.empty();
    }
    List<String> common = commonTexts.get(execution, this::findCommonTexts);
    Optional<Value> known = originals.get(code);
    if (known == null) {
      String text = feature.text(code);
      List<String> near =
          common.stream().filter(word -> !word.equals(text) && Typos.isNear(text, word)).toList();
      known = Typos.nearest(text, near).flatMap(this::of).filter(meant -> misspells(code, meant));
      originals.put(code, known);
    }
    return known;
  }

  private List<String> findCommonTexts() {
    return IntStream.range(0, feature.size())
        .filter(code -> feature.count(code) > 2)
        .boxed()
        .sorted(Comparator.comparingInt(code -> -feature.count(code)))
        .limit(COMMON_TEXTS)
        .map(feature::text)
        .toList();
  }

  /** A computed number with as many decimal places as the column's own. */
  Optional<Value> rounded(Object computed) {
    double grain = feature.isNumber() ? feature.precision().grain() : 0;
    if (grain == 0 || !(exact(computed) instanceof BigDecimal number)) {
      return Optional.empty();
    }
    return of(number.setScale((int) -Math.round(Math.log10(grain)), RoundingMode.HALF_UP));
  }

  private static Object exact(Object value) {
    if (value instanceof Double number) {
      // The last digits of a computed double are noise.
      return Double.isFinite(number) ? new BigDecimal(number).round(new MathContext(14)) : null;
    }
    return value;
  }

  /** The value, if the column's type can hold it. */
  Optional<Value> of(Object given) {
    Object value = exact(given);
    if (value instanceof String text && feature.family() == Family.TEXT) {
      Integer code = codesByText.get(execution, this::indexTexts).get(text);
      return code != null ? Optional.of(existing(code)) : fresh(text);
    }
    if (value instanceof BigDecimal number && feature.isQuantity()) {
      double own = number.movePointLeft(feature.family() == Family.NUMBER ? 0 : 9).doubleValue();
      int code = Arrays.binarySearch(feature.numbers(), 0, feature.size(), own + 0.0);
      return code >= 0
              && feature.plain(code) instanceof BigDecimal known
              && (known.compareTo(number) == 0 || isFloat())
          ? Optional.of(existing(code))
          : key(number).flatMap(key -> fresh(RoundNumbers.tidy(number)));
    }
    return IntStream.range(0, Math.min(feature.size(), COMMON_TEXTS))
        .filter(code -> isSame(feature.plain(code), value))
        .mapToObj(this::existing)
        .findFirst();
  }

  private static boolean isSame(Object first, Object second) {
    return (first instanceof BigDecimal one && second instanceof BigDecimal other)
        ? one.compareTo(other) == 0
        : (first != null && first.equals(second));
  }

  private boolean isFloat() {
    return feature.column() instanceof KeyColumn keys && keys.scale().isFloat();
  }

  /** Another value would have no place in a declared order. */
  private Optional<Value> fresh(Object plain) {
    return feature.column() instanceof CategoryColumn coded && coded.isOrdered()
        ? Optional.empty()
        : Optional.of(new Value(Value.NEW, Value.NEW, plain));
  }

  private Map<String, Integer> indexTexts() {
    Map<String, Integer> codes = new HashMap<>();
    for (int code = 0; code < feature.size(); code++) {
      codes.put(feature.text(code), code);
    }
    return codes;
  }

  private Optional<Long> key(BigDecimal number) {
    if (!(feature.column() instanceof KeyColumn keys)) {
      return Optional.empty();
    }
    Scale scale = keys.scale();
    if (scale.isFloat()) {
      double value = scale.equals(Scale.DOUBLE) ? number.doubleValue() : number.floatValue();
      return Double.isFinite(value) ? Optional.of(Scale.keyOf(value)) : Optional.empty();
    }
    BigDecimal[] steps = number.divideAndRemainder(scale.unit());
    String type = keys.type().label();
    boolean isUnsigned = type.startsWith("uint");
    int bits = type.matches("u?int\\d+") ? Integer.parseInt(type.replaceAll("\\D", "")) : Long.SIZE;
    boolean fits =
        steps[1].signum() == 0
            && steps[0].toBigInteger().bitLength()
                < Math.min(Long.SIZE, bits + (isUnsigned ? 1 : 0))
            && (number.signum() >= 0 || !isUnsigned);
    long offset = scale.kind() == Scale.Kind.UNSIGNED ? Long.MIN_VALUE : 0;
    return fits ? Optional.of(steps[0].longValue() + offset) : Optional.empty();
  }

  /** A column of this one's type with these values. */
  Column column(List<Value> values) {
    Column own = feature.column();
    IntList known = new IntList();
    List<Object> fresh = new ArrayList<>();
    values.stream().filter(value -> !value.isNew()).forEach(value -> known.add(value.row()));
    if (known.size() == values.size()) {
      return own.take(known.toArray());
    }
    int[] places = new int[values.size()];
    for (int i = 0; i < places.length; i++) {
      places[i] = values.get(i).isNew() ? known.size() + fresh.size() : i - fresh.size();
      if (values.get(i).isNew()) {
        fresh.add(values.get(i).plain());
      }
    }
    List<Column> parts =
        known.size() == 0
            ? List.of(freshColumn(fresh))
            : List.of(own.take(known.toArray()), freshColumn(fresh));
    return Concatenation.of(own.type().label(), parts).take(places);
  }

  private Column freshColumn(List<Object> values) {
    Column own = feature.column();
    if (own instanceof KeyColumn column) {
      long[] keys =
          values.stream().mapToLong(value -> key((BigDecimal) value).orElseThrow()).toArray();
      return KeyColumn.of(
          own.type(), column.scale(), keys.length, KeyReader.of(keys), Validity.COMPLETE);
    }
    Slices texts = new Slices();
    values.forEach(value -> texts.add(((String) value).getBytes(StandardCharsets.UTF_8)));
    return BytesColumn.of(own.type(), texts, Validity.COMPLETE);
  }
}
