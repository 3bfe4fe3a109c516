package org.rapidash.discover.propose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.Bitmap;
import org.rapidash.table.Column;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;

/**
 * Tells whether a row rule is the shadow of others, by the wrong rows that each would catch.
 *
 * <p>Each column in turn is shifted by one row. A rule is a shadow if, for each of its columns,
 * nearly all the rows that then break it also break a known rule on the same columns, or on those
 * and one more. That covers chains, thresholds and columns that mirror each other, with no logic of
 * their own.
 */
final class Shadows {
  private static final int MOST_ROWS = 1 << 12;

  /** A rule that catches no more than this share of its rows alone adds nothing. */
  private static final double OWN_SHARE = 0.25;

  private final Relation rows;
  private final Sample sample;
  private final Map<String, Verifier> shifted = new HashMap<>();
  private final Map<Constraint, Map<String, long[]>> catches = new HashMap<>();
  private final Map<String, List<Constraint>> known = new HashMap<>();

  Shadows(Sample sample) {
    this.sample = sample;
    rows = sample.relation().head(Math.min(sample.rows(), MOST_ROWS));
  }

  /** Forgets the known rules, but not what each catches. */
  void clear() {
    known.clear();
  }

  void add(Constraint rule) {
    rule.columns().forEach(name -> known.computeIfAbsent(name, key -> new ArrayList<>()).add(rule));
  }

  boolean explain(Constraint rule, Closure closure) {
    List<String> columns = rule.columns();
    List<Constraint> direct = new ArrayList<>();
    Map<String, List<Constraint>> byWayOf = new LinkedHashMap<>();
    for (String name : columns) {
      for (Constraint other : known.getOrDefault(name, List.of())) {
        List<String> further = new ArrayList<>(other.columns());
        further.removeAll(columns);
        if (further.isEmpty() || other.columns().containsAll(columns)) {
          direct.add(other);
        } else if (further.size() == 1) {
          byWayOf.computeIfAbsent(further.get(0), key -> new ArrayList<>()).add(other);
        }
      }
    }
    if (!direct.isEmpty() && areCaught(rule, columns, direct)) {
      return true;
    }
    Map<String, Set<String>> determined = new HashMap<>();
    columns.forEach(name -> determined.put(name, closure.of(List.of(name))));
    for (Map.Entry<String, List<Constraint>> way : byWayOf.entrySet()) {
      // A column that determines the further one cannot change unnoticed.
      List<String> open =
          columns.stream().filter(name -> !determined.get(name).contains(way.getKey())).toList();
      way.getValue().addAll(direct);
      Set<String> reached = new HashSet<>();
      way.getValue().forEach(other -> reached.addAll(other.columns()));
      if (!open.isEmpty() && reached.containsAll(open) && areCaught(rule, open, way.getValue())) {
        return true;
      }
    }
    return false;
  }

  private boolean areCaught(Constraint rule, List<String> columns, List<Constraint> others) {
    int all = 0;
    for (String name : columns) {
      long[] alone = caught(rule, name).clone();
      int own = count(alone);
      for (Constraint other : others) {
        long[] theirs = other.columns().contains(name) ? caught(other, name) : new long[0];
        for (int word = 0; word < theirs.length; word++) {
          alone[word] &= ~theirs[word];
        }
      }
      if (count(alone) > OWN_SHARE * own) {
        return false;
      }
      all += own;
    }
    return all > 0;
  }

  private static int count(long[] words) {
    return Arrays.stream(words).mapToInt(Long::bitCount).sum();
  }

  private long[] caught(Constraint rule, String column) {
    return catches
        .computeIfAbsent(rule, key -> new HashMap<>())
        .computeIfAbsent(
            column,
            key ->
                shifted
                    .computeIfAbsent(column, this::shift)
                    .suspects(rule, rows.rows())
                    .map(Bitmap::words)
                    .orElseThrow());
  }

  private Verifier shift(String column) {
    int[] next = new int[rows.rows()];
    Arrays.setAll(next, row -> (row + 1) % next.length);
    Column moved = rows.column(column).take(next);
    Relation spoiled =
        Relation.of(
            next.length, rows.names(), name -> name.equals(column) ? moved : rows.column(name));
    return new Verifier(spoiled, NullMode.SKIP, sample.execution());
  }
}
