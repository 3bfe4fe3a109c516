package org.rapidash.discover.column;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.TextPattern;
import org.rapidash.discover.sample.Feature;

/**
 * The shape that a column of codes keeps to, such as {@code [A-Z]{2}-\d+}. Values are cut into runs
 * of like characters: first with digits, capitals and small letters apart, then with fewer kinds.
 */
final class Shapes {
  private static final int DIGIT = 1;
  private static final int UPPER = 2;
  private static final int LOWER = 4;

  /** For each try, the kinds of character that may share a run. */
  private static final int[] MERGED = {0, UPPER | LOWER, DIGIT | UPPER | LOWER};

  private static final int MOST_RUNS = 16;
  private static final int EXAMINED_VALUES = 4096;

  /** Fewer different values could share a shape by luck. Words have many shapes, and need more. */
  private static final int FEWEST_CODES = 6;

  private static final int FEWEST_WORDS = 30;

  /** A run of letters or digits, or else one other character. */
  private record Run(int kinds, String text) {}

  private record Value(List<Run> runs, int rows) {}

  private final int spare;
  private int exceptions;
  private boolean isCode;

  private Shapes(int spare) {
    this.spare = spare;
  }

  /** The tightest pattern that all but {@code spare} rows match. */
  static Optional<Predicate> of(Feature feature, int spare) {
    Map<String, Integer> counts = new LinkedHashMap<>();
    int examined = 0;
    for (int row = 0; row < feature.rows() && counts.size() < EXAMINED_VALUES; row++) {
      int code = feature.codes()[row];
      if (code < feature.size() && feature.firstRow(code) == row) {
        counts.put(feature.text(code), feature.count(code));
        examined += feature.count(code);
      }
    }
    int share = (int) ((long) spare * examined / Math.max(1, feature.present()));
    for (int merged : MERGED) {
      Optional<String> pattern = new Shapes(share).pattern(counts, merged);
      if (pattern.isPresent()) {
        return pattern.map(source -> matches(feature, source));
      }
    }
    return letterCase(counts).map(source -> matches(feature, source));
  }

  private static Predicate matches(Feature feature, String source) {
    return new Predicate.Matches(feature.cell(), TextPattern.of(source), false);
  }

  /** Text of any shape may still keep to capitals, or to small letters. */
  private static Optional<String> letterCase(Map<String, Integer> counts) {
    int kinds = 0;
    int words = 0;
    for (String text : counts.keySet()) {
      int own = text.chars().map(Shapes::kind).reduce(0, (a, b) -> a | b) & ~DIGIT;
      kinds |= own;
      words += own == 0 ? 0 : 1;
    }
    return words < FEWEST_WORDS || Integer.bitCount(kinds) != 1
        ? Optional.empty()
        : Optional.of(kinds == UPPER ? "[^a-z]*" : "[^A-Z]*");
  }

  private static int kind(int c) {
    return c >= '0' && c <= '9'
        ? DIGIT
        : c >= 'A' && c <= 'Z' ? UPPER : c >= 'a' && c <= 'z' ? LOWER : 0;
  }

  private static List<Run> runs(String text, int merged) {
    List<Run> runs = new ArrayList<>();
    for (int from = 0, to; from < text.length() && runs.size() <= MOST_RUNS; from = to) {
      int kinds = kind(text.charAt(from));
      int joining = (kinds & merged) != 0 ? merged : kinds;
      to = text.offsetByCodePoints(from, 1);
      while (to < text.length() && (kind(text.charAt(to)) & joining) != 0) {
        kinds |= kind(text.charAt(to++));
      }
      runs.add(new Run(kinds, text.substring(from, to)));
    }
    return runs;
  }

  private Optional<String> pattern(Map<String, Integer> counts, int merged) {
    Map<String, List<Value>> byShape = new LinkedHashMap<>();
    for (Map.Entry<String, Integer> entry : counts.entrySet()) {
      List<Run> runs = runs(entry.getKey(), merged);
      StringBuilder shape = new StringBuilder();
      for (Run run : runs) {
        int joined = (run.kinds() & merged) != 0 ? merged : run.kinds();
        shape.append(joined == 0 ? run.text() : String.valueOf(joined));
      }
      byShape
          .computeIfAbsent(shape.toString(), key -> new ArrayList<>())
          .add(new Value(runs, entry.getValue()));
      exceptions += entry.getValue();
    }
    List<Value> usual =
        byShape.values().stream().max(Comparator.comparingInt(Shapes::rows)).orElse(List.of());
    exceptions -= rows(usual);
    int runs = usual.isEmpty() ? 0 : usual.get(0).runs().size();
    if (exceptions > spare || usual.size() < FEWEST_CODES || runs == 0 || runs > MOST_RUNS) {
      return Optional.empty();
    }
    StringBuilder pattern = new StringBuilder();
    for (int index = 0; index < runs; index++) {
      pattern.append(part(usual, index));
    }
    boolean isSure = isCode || (exceptions == 0 && usual.size() >= FEWEST_WORDS);
    return isSure && exceptions <= spare && pattern.length() <= TextPattern.MAX_LENGTH
        ? Optional.of(pattern.toString())
        : Optional.empty();
  }

  private static int rows(List<Value> values) {
    return values.stream().mapToInt(Value::rows).sum();
  }

  private String part(List<Value> values, int index) {
    Run first = values.get(0).runs().get(index);
    if (first.kinds() == 0) {
      return first.text().equals("-") ? "-" : TextPattern.quote(first.text());
    }
    Map<String, Integer> texts = new HashMap<>();
    Map<Integer, Integer> lengths = new HashMap<>();
    int[] rowsWithKind = new int[LOWER + 1];
    for (Value value : values) {
      Run run = value.runs().get(index);
      texts.merge(run.text(), value.rows(), Integer::sum);
      lengths.merge(run.text().length(), value.rows(), Integer::sum);
      for (int kind = DIGIT; kind <= LOWER; kind *= 2) {
        rowsWithKind[kind] += (run.kinds() & kind) != 0 ? value.rows() : 0;
      }
    }
    int kinds = 0;
    for (int kind = DIGIT; kind <= LOWER; kind *= 2) {
      if (exceptions + rowsWithKind[kind] > spare) {
        kinds |= kind;
      } else {
        exceptions += rowsWithKind[kind];
      }
    }
    int all = rows(values);
    Optional<String> word = (kinds & DIGIT) == 0 ? usual(texts, all, spare) : Optional.empty();
    if (word.isPresent() || kinds == 0) {
      return word.orElse(TextPattern.quote(first.text()));
    }
    // Numbers of other lengths are more often real than other shapes are.
    Optional<Integer> length = usual(lengths, all, kinds == DIGIT ? spare / 2 : spare / 10);
    isCode |= (kinds & DIGIT) != 0 || (length.isPresent() && values.get(0).runs().size() == 1);
    return classOf(kinds) + length.map(n -> n == 1 ? "" : "{" + n + "}").orElse("+");
  }

  /** The one that all but a few rows have. Those count as exceptions. */
  private <T> Optional<T> usual(Map<T, Integer> rows, int all, int most) {
    for (Map.Entry<T, Integer> entry : rows.entrySet()) {
      int others = all - entry.getValue();
      if (others <= Math.min(most, spare - exceptions) && 2 * others < all) {
        exceptions += others;
        return Optional.of(entry.getKey());
      }
    }
    return Optional.empty();
  }

  private static String classOf(int kinds) {
    if (kinds == DIGIT) {
      return "\\d";
    }
    return "["
        + ((kinds & UPPER) != 0 ? "A-Z" : "")
        + ((kinds & LOWER) != 0 ? "a-z" : "")
        + ((kinds & DIGIT) != 0 ? "0-9" : "")
        + "]";
  }
}
